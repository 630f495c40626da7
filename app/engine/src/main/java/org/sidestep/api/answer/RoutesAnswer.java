package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.hyphenated;
import static org.sidestep.api.answer.AnswerParts.linkId;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.FluentIterable;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;

/** Entries of the routing tables. */
@AutoValue
public abstract class RoutesAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract ImmutableList<RouteRow> routes();

  public static RoutesAnswer of(
      RoutingTables tables, List<Integer> nodes, List<Integer> destinations) {
    return new AutoValue_RoutesAnswer(ImmutableList.copyOf(rows(tables, nodes, destinations)));
  }

  /** A view of the routes from some nodes to others, which makes each only when it is reached. */
  public static Iterable<RouteRow> rows(
      RoutingTables tables, List<Integer> nodes, List<Integer> destinations) {
    return FluentIterable.from(nodes)
        .transformAndConcat(
            from ->
                FluentIterable.from(destinations)
                    .filter(to -> tables.primary(from, to) != Network.NONE)
                    .transform(to -> RouteRow.of(tables, from, to)));
  }

  /** One node's entries for a destination that it can reach. */
  @AutoValue
  public abstract static class RouteRow implements Answer {
    public abstract String node();

    public abstract String destination();

    public abstract String primary();

    public abstract Optional<String> backup();

    public abstract Optional<String> backupType();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<String> repair();

    static RouteRow of(RoutingTables tables, int node, int destination) {
      Network network = tables.network();
      Optional<Integer> backup =
          Optional.of(tables.backup(node, destination)).filter(arc -> arc != Network.NONE);
      return new AutoValue_RoutesAnswer_RouteRow(
          network.nodes().get(node).id(),
          network.nodes().get(destination).id(),
          linkId(network, tables.primary(node, destination)),
          backup.map(arc -> linkId(network, arc)),
          backup.map(arc -> hyphenated(tables.backupType(node, destination))),
          Optional.ofNullable(tables.column(destination).repair(node))
              .map(repair -> linkId(network, repair.arc())));
    }
  }

  /** How many ordered pairs of nodes have a backup entry, only a primary entry, or no route. */
  @AutoValue
  public abstract static class RouteCounts implements Answer {
    @JsonProperty("protected")
    public abstract long protectedRoutes();

    public abstract long unprotected();

    public abstract long unreachable();

    public static RouteCounts of(RoutingTables tables) {
      return of(tables, 0);
    }

    /** Counts so many {@code exposed} routes as unprotected, although they have a backup entry. */
    static RouteCounts of(RoutingTables tables, long exposed) {
      int nodes = tables.network().nodeCount();
      long routed = 0;
      long backedUp = -exposed;
      for (int destination = 0; destination < nodes; destination++) {
        for (int node = 0; node < nodes; node++) {
          routed += tables.primary(node, destination) == Network.NONE ? 0 : 1;
          backedUp += tables.backup(node, destination) == Network.NONE ? 0 : 1;
        }
      }
      return new AutoValue_RoutesAnswer_RouteCounts(
          backedUp, routed - backedUp, (long) nodes * (nodes - 1) - routed);
    }
  }
}
