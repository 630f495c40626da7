package org.sidestep.api.answer;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Streams;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** The forms that the engine's values take as members of answers. */
final class AnswerParts {
  private AnswerParts() {}

  static <F, T> ImmutableList<T> list(Iterable<F> values, Function<? super F, T> form) {
    return Streams.stream(values).map(form).collect(toImmutableList());
  }

  static ImmutableList<String> strings(Iterable<?> values) {
    return list(values, Object::toString);
  }

  /** {@code BLACK_HOLE} as {@code black-hole}. */
  static String hyphenated(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** A whole number is written without a fraction. */
  static Number number(double value) {
    if (value == (double) (long) value) {
      return (long) value;
    }
    return value;
  }

  /** Rounds a share to a tenth of a percent. */
  static double fraction(double exact) {
    return Math.round(exact * 1000) / 1000.0;
  }

  static String nodeId(Fabric fabric, Dpid dpid) {
    return fabric.network().nodes().get(fabric.node(dpid)).id();
  }

  static String linkId(Network network, int arc) {
    return network.links().get(Network.linkOf(arc)).id();
  }

  static ImmutableList<String> linkIds(Network network, IntStream links) {
    return links.mapToObj(link -> network.links().get(link).id()).collect(toImmutableList());
  }

  static ImmutableList<String> bridges(Network network) {
    return linkIds(network, Bridges.of(network).stream());
  }

  /** One row for each switch, from its index. */
  static <T> ImmutableList<T> perSwitch(Fabric fabric, IntFunction<T> row) {
    return IntStream.range(0, fabric.network().nodeCount())
        .mapToObj(row)
        .collect(toImmutableList());
  }
}
