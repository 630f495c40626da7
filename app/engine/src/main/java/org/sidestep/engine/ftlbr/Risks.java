package org.sidestep.engine.ftlbr;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;

/**
 * The elements that can fail, numbered: first the links, then the nodes, then the shared-risk
 * groups.
 */
public final class Risks {
  private final Network network;
  private final List<String> groups = new ArrayList<>();
  private final int[][] groupsOfLink;

  public Risks(Network network) {
    this.network = network;
    groupsOfLink = new int[network.linkCount()][];
    Map<String, Integer> numbers = new HashMap<>();
    for (int link = 0; link < groupsOfLink.length; link++) {
      for (String group : network.links().get(link).srlgs()) {
        if (numbers.putIfAbsent(group, count()) == null) {
          groups.add(group);
        }
      }
      groupsOfLink[link] =
          network.links().get(link).srlgs().stream()
              .mapToInt(group -> requireNonNull(numbers.get(group)))
              .toArray();
    }
  }

  public int count() {
    return network.linkCount() + network.nodeCount() + groups.size();
  }

  /** The elements whose failure breaks a path. Its two ends are not among them. */
  public BitSet of(int[] arcs) {
    BitSet elements = new BitSet(count());
    for (int hop = 0; hop < arcs.length; hop++) {
      int link = Network.linkOf(arcs[hop]);
      elements.set(link);
      if (hop > 0) {
        elements.set(network.linkCount() + network.tail(arcs[hop]));
      }
      for (int group : groupsOfLink[link]) {
        elements.set(group);
      }
    }
    return elements;
  }

  /** The elements whose failure the placement does not survive. */
  public BitSet exposed(Placement placement) {
    BitSet elements = of(placement.primary().arcs());
    placement.backup().ifPresent(backup -> elements.and(of(backup.arcs())));
    return elements;
  }

  public ProtectionLevel protectionLevel(Placement placement) {
    int first = exposed(placement).nextSetBit(0);
    return first < 0
        ? ProtectionLevel.NODE
        : first < network.linkCount() ? ProtectionLevel.NONE : ProtectionLevel.LINK;
  }

  /** The links that go down with an element. */
  public Set<Integer> links(int element) {
    return failure(element).links().boxed().collect(toImmutableSet());
  }

  private Failure failure(int element) {
    int node = element - network.linkCount();
    if (node < 0) {
      return Failure.link(network, element);
    }
    return node < network.nodeCount()
        ? Failure.node(network, node)
        : Failure.group(network, groups.get(node - network.nodeCount()));
  }

  /** Such as {@code link l3}. */
  public String name(int element) {
    int node = element - network.linkCount();
    if (node < 0) {
      return "link " + network.links().get(element).id();
    }
    return node < network.nodeCount()
        ? "switch " + network.nodes().get(node).id()
        : "shared-risk group " + groups.get(node - network.nodeCount());
  }

  /** How many of these elements, other than its link, would take an arc down. */
  int sharedBeyondLink(int arc, BitSet elements) {
    int shared = elements.get(network.linkCount() + network.head(arc)) ? 1 : 0;
    for (int group : groupsOfLink[Network.linkOf(arc)]) {
      shared += elements.get(group) ? 1 : 0;
    }
    return shared;
  }
}
