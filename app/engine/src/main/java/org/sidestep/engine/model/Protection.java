package org.sidestep.engine.model;

import com.google.common.collect.ImmutableList;
import java.util.Locale;
import java.util.stream.IntStream;

/** Which failures the switches must get round by themselves. */
public enum Protection {
  /** Any one link. */
  LINK,
  /** Any one link, or any one switch. */
  NODE,
  /** Any one link, or all the links of any one shared-risk group. */
  SRLG;

  /** Reads {@code link}, {@code node} or {@code srlg}. */
  public static Protection parse(String text) {
    return Enums.parse(Protection.class, "protection", text);
  }

  /** Each link at its own position; then each node in its order, or each group by its name. */
  public ImmutableList<Failure> failures(Network network) {
    ImmutableList.Builder<Failure> failures = ImmutableList.builder();
    IntStream.range(0, network.linkCount()).forEach(l -> failures.add(Failure.link(network, l)));
    if (this == NODE) {
      IntStream.range(0, network.nodeCount()).forEach(n -> failures.add(Failure.node(network, n)));
    } else if (this == SRLG) {
      network.links().stream()
          .flatMap(link -> link.srlgs().stream())
          .distinct()
          .sorted()
          .forEachOrdered(group -> failures.add(Failure.group(network, group)));
    }
    return failures.build();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
