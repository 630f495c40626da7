package org.sidestep.engine.protect;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.BackupType;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.Repair;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;

/**
 * Gives every primary entry a {@link Repair} that delivers under each failure that could be why its
 * link is down.
 *
 * <p>Those failures are the <em>suspects</em>, less the ones that leave no path to the destination.
 * The scheme's own backup path is kept if it avoids them all; else the repair is the cheapest path
 * that does. For a link and the switch behind it such a path always exists. Where groups overlap it
 * may not, and the path then tries a link that only some suspects hold. Whether that link is up
 * splits the suspects in two, and each part gets a repair of its own from there.
 *
 * <p>The same input always gives the same repairs. An instance serves one thread.
 */
public final class Protector {
  private final Network network;
  private final Protection protection;
  private final List<List<Cut>> cutsByLink = new ArrayList<>();
  private final Suspects suspects;
  private final Labels labels;
  private final RepairPathSearch search;

  /** Takes O(m) time for each failure, so keep an instance for as long as the network stays. */
  public Protector(Network network, Protection protection) {
    this.network = network;
    this.protection = protection;
    suspects = new Suspects(network);
    labels = new Labels(network);
    search = new RepairPathSearch(network, suspects, labels);
    if (protection != Protection.LINK) {
      network.links().forEach(link -> cutsByLink.add(new ArrayList<>()));
      Components intact = Components.of(network);
      for (Failure failure : protection.failures(network)) {
        Components left = Components.without(network, failure::hasLink);
        Cut cut = new Cut(failure, left.count() == intact.count() ? intact : left);
        failure.links().forEach(link -> cutsByLink.get(link).add(cut));
      }
    }
  }

  /** The same primary and backup entries under this protection, whichever they had before. */
  public static RoutingTables protect(RoutingTables tables, Protection protection) {
    Protector protector = new Protector(tables.network(), protection);
    List<Column> columns = new ArrayList<>();
    for (int destination = 0; destination < tables.network().nodeCount(); destination++) {
      columns.add(protector.protect(destination, tables.column(destination)));
    }
    return new RoutingTables(tables.network(), columns, protection);
  }

  /** The same for one destination. */
  public Column protect(int destination, Column column) {
    return protection == Protection.LINK
        ? column.withoutRepairs()
        : new Destination(destination, column).protect();
  }

  /** What an operator must be told if the tables protect less than their protection promises. */
  public static Optional<String> warning(RoutingTables tables) {
    Network network = tables.network();
    if (tables.protection() == Protection.SRLG
        && network.links().stream().allMatch(link -> link.srlgs().isEmpty())) {
      return Optional.of("no link is in a shared-risk group, so only single links are protected");
    }
    List<String> routes = new ArrayList<>();
    for (int to = 0; to < network.nodeCount(); to++) {
      String target = network.nodes().get(to).id();
      IntStream.range(0, network.nodeCount())
          .filter(tables.column(to)::isExposed)
          .forEach(node -> routes.add(network.nodes().get(node).id() + " to " + target));
    }
    return routes.stream()
        .findFirst()
        .map(
            first ->
                String.format(
                    "%s protection is incomplete on %s of the routes, first on that from %s: the"
                        + " tag has too few repair labels. They survive any one link; 'verify'"
                        + " shows what they do not",
                    tables.protection(), routes.size(), first));
  }

  /** A failure, and what it leaves connected. */
  private static final class Cut {
    private final Failure failure;
    private final Components left;

    Cut(Failure failure, Components left) {
      this.failure = failure;
      this.left = left;
    }
  }

  /** The work for one destination. */
  private final class Destination {
    private final int destination;
    private final Column column;
    private final Tree tree;
    private final @Nullable Repair[] backupHops = new Repair[network.nodeCount()];

    Destination(int destination, Column column) {
      this.destination = destination;
      this.column = column;
      tree = new Tree(network, destination, column);
    }

    /** Goes from the root down, since a node can often join the repair of an ancestor. */
    Column protect() {
      labels.clear();
      @Nullable Repair[] repairs = new Repair[network.nodeCount()];
      BitSet exposed = new BitSet();
      Column repaired = column.withRepairs(repairs, exposed);
      for (int rank = 1; rank < tree.size(); rank++) {
        int node = tree.node(rank);
        List<Failure> causes = causes(node);
        if (causes.isEmpty()) {
          continue;
        }
        suspects.assume(causes);
        if (backupIsSpared(node)) {
          repairs[node] = backupPath(node);
          continue;
        }
        repairs[node] = repair(node, causes, true);
        // The first cause is the link alone.
        if (!delivers(repaired, node, causes.get(0)) && column.backup(node) != Network.NONE) {
          repairs[node] = backupPath(node);
        }
        exposed.set(node, !causes.stream().allMatch(cause -> delivers(repaired, node, cause)));
      }
      return repaired;
    }

    private List<Failure> causes(int node) {
      List<Failure> causes = new ArrayList<>();
      for (Cut cut : cutsByLink.get(Network.linkOf(column.primary(node)))) {
        if (cut.left.connected(node, destination)) {
          causes.add(cut.failure);
        }
      }
      return causes;
    }

    private boolean delivers(Column repaired, int node, Failure failure) {
      return repaired.follow(network, node, failure, arc -> {}) == destination;
    }

    private boolean backupIsSpared(int node) {
      int at = node;
      for (boolean flagged = true; flagged; at = network.head(column.backup(at))) {
        if (column.backup(at) == Network.NONE || suspects.mayBlock(column.backup(at))) {
          return false;
        }
        flagged = column.backupType(at) == BackupType.BACKUP;
      }
      return suspects.spare(column, at);
    }

    /** The scheme's backup path as a repair. */
    private Repair backupPath(int node) {
      List<Integer> nodes = new ArrayList<>();
      Repair then = null;
      for (int at = node; then == null && column.backupType(at) == BackupType.BACKUP; ) {
        at = network.head(column.backup(at));
        then = backupHops[at];
        if (then == null) {
          nodes.add(at);
        }
      }
      for (int i = nodes.size() - 1; i >= 0; i--) {
        int arc = column.backup(nodes.get(i));
        then = then == null ? unlabelled(arc, null, null) : labels.backupHop(arc, then);
        backupHops[nodes.get(i)] = then;
      }
      return unlabelled(column.backup(node), then, null);
    }

    /** What a node does if one of these failures is the cause. Null if labels have run out. */
    private @Nullable Repair repair(int node, List<Failure> causes, boolean starting) {
      suspects.assume(causes);
      List<Integer> path = search.find(column, tree, node, starting);
      if (path.isEmpty()) {
        return null;
      }
      int first = path.size() - 1;
      int last = first;
      while (last > 0 && !suspects.mayBlock(path.get(last))) {
        last--;
      }
      Repair repair =
          suspects.mayBlock(path.get(last))
              ? trial(path.get(last), causes, starting && last == first)
              : hop(path.get(last), search.joined(), null, starting && last == first);
      for (int i = last + 1; i <= first && repair != null; i++) {
        repair = hop(path.get(i), repair, null, starting && i == first);
      }
      return repair;
    }

    /** Tries an arc that some of the causes block, but not all. */
    private @Nullable Repair trial(int arc, List<Failure> causes, boolean starting) {
      List<Failure> ifDown = new ArrayList<>();
      List<Failure> ifUp = new ArrayList<>();
      causes.forEach(cause -> (cause.blocks(arc) ? ifDown : ifUp).add(cause));
      Repair otherwise = repair(network.tail(arc), ifDown, starting);
      suspects.assume(ifUp);
      if (suspects.spare(column, network.head(arc))) {
        return unlabelled(arc, null, otherwise);
      }
      Repair then = repair(network.head(arc), ifUp, false);
      Repair trial = then == null ? null : hop(arc, then, otherwise, starting);
      return trial == null ? otherwise : trial;
    }

    private @Nullable Repair hop(
        int arc, @Nullable Repair then, @Nullable Repair otherwise, boolean starting) {
      return starting || then == null
          ? unlabelled(arc, then, otherwise)
          : labels.hop(arc, then, otherwise);
    }
  }

  private static Repair unlabelled(int arc, @Nullable Repair then, @Nullable Repair otherwise) {
    return new Repair(arc, Repair.NO_LABEL, then, otherwise);
  }
}
