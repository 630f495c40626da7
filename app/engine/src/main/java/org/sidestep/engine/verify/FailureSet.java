package org.sidestep.engine.verify;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Network;

/** Some failures by number, and which of them take a given link or switch. */
final class FailureSet {
  private final List<Failure> failures;
  private final int[][] byLink;
  private final int[] byNode;

  FailureSet(Network network, List<Failure> failures) {
    this.failures = failures;
    List<List<Integer>> holders = new ArrayList<>();
    network.links().forEach(link -> holders.add(new ArrayList<>()));
    byNode = new int[network.nodeCount()];
    Arrays.fill(byNode, Network.NONE);
    for (int number = 0; number < failures.size(); number++) {
      for (int link : failures.get(number).links().toArray()) {
        holders.get(link).add(number);
      }
      for (int node : failures.get(number).nodes().toArray()) {
        byNode[node] = number;
      }
    }
    byLink = holders.stream().map(Ints::toArray).toArray(int[][]::new);
  }

  int size() {
    return failures.size();
  }

  Failure get(int number) {
    return failures.get(number);
  }

  /** These failures at once. */
  Failure all(int[] numbers) {
    if (numbers.length < 2) {
      return numbers.length == 0 ? Failure.none() : get(numbers[0]);
    }
    return Failure.all(Arrays.stream(numbers).mapToObj(this::get).collect(toImmutableList()));
  }

  int[] ofLink(int link) {
    return byLink[link];
  }

  /** The failure of the switch itself, or {@link Network#NONE} if the set has none. */
  int ofNode(int node) {
    return byNode[node];
  }
}
