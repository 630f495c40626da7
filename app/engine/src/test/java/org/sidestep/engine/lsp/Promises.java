package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.SwitchPort;

/** Checks the reservations and delay bounds of LSPs without the code that made them. */
final class Promises {
  private final Fabric fabric;
  private final LspState state;

  Promises(Fabric fabric, LspState state) {
    this.fabric = fabric;
    this.state = state;
  }

  void check() {
    recount();
    state
        .lsps()
        .values()
        .forEach(lsp -> lsp.directions().forEach(direction -> checkDelay(lsp.spec(), direction)));
    state
        .lsps()
        .values()
        .forEach(lsp -> lsp.directions().forEach(direction -> checkSizes(lsp.spec(), direction)));
  }

  /** What has rules fits, and what has none has no path that would. */
  private void checkSizes(LspSpec spec, UnidirectionalLsp direction) {
    int packet = spec.mtu().orElse(1500);
    if (direction.isCarried()) {
      assertThat(direction.active().get().spans()).allMatch(span -> carries(span, packet + 4));
      direction
          .bypasses()
          .forEach(
              bypass ->
                  assertThat(bypass.path().spans()).allMatch(span -> carries(span, packet + 8)));
      if (LspHealth.of(spec, direction, fabric).state() == LspHealth.State.PROTECTED) {
        assertThat(direction.backup().get().spans()).allMatch(span -> carries(span, packet + 4));
      }
    } else if (direction.active().isPresent()
        && !fabric.limits().refused().containsValue(Feature.METERS)) {
      Set<Dpid> reached = Sets.newHashSet(direction.ingress().dpid());
      for (int round = 0; round < fabric.network().nodeCount(); round++) {
        IntStream.range(0, 2 * fabric.network().linkCount())
            .mapToObj(arc -> Span.of(fabric, arc))
            .filter(span -> reached.contains(span.from().dpid()) && carries(span, packet + 4))
            .forEach(span -> reached.add(span.to().dpid()));
      }
      assertThat(reached).doesNotContain(direction.egress().dpid());
    }
  }

  private boolean carries(Span span, int bytes) {
    return Stream.of(span.from(), span.to())
        .allMatch(
            port ->
                fabric.limits().linkMtu(port) >= bytes
                    && fabric.limits().takes(port.dpid(), Feature.MPLS));
  }

  /** Equation 3 from scratch, by failing each element. */
  private void recount() {
    Map<SwitchPort, Long> primary = new HashMap<>();
    Map<SwitchPort, Long> backup = new HashMap<>();
    List<UnidirectionalLsp> directions =
        state.lsps().values().stream()
            .flatMap(lsp -> lsp.directions().stream())
            .collect(toImmutableList());
    for (UnidirectionalLsp direction : directions) {
      Stream.concat(direction.active().stream(), direction.bypasses().stream().map(Bypass::path))
          .forEach(
              path -> rates(path).forEach((port, rate) -> primary.merge(port, rate, Long::sum)));
    }
    for (Failure failure :
        Iterables.concat(
            Protection.NODE.failures(fabric.network()),
            Protection.SRLG.failures(fabric.network()))) {
      Map<SwitchPort, Long> activated = new HashMap<>();
      directions.stream()
          .filter(
              direction ->
                  direction.backup().isPresent()
                      && isHit(direction.active().get(), failure)
                      && !isHit(direction.backup().get(), failure))
          .forEach(
              direction ->
                  rates(direction.backup().get())
                      .forEach(
                          (port, rate) ->
                              activated.merge(
                                  port,
                                  Math.max(
                                      0,
                                      rate
                                          - rates(direction.active().get()).getOrDefault(port, 0L)),
                                  Long::sum)));
      activated.forEach((port, rate) -> backup.merge(port, rate, Math::max));
    }
    Map<SwitchPort, LspState.Reservation> expected =
        Maps.filterValues(
            Maps.toMap(
                Sets.union(primary.keySet(), backup.keySet()),
                port ->
                    LspState.Reservation.of(
                        primary.getOrDefault(port, 0L), backup.getOrDefault(port, 0L))),
            held -> held.primary() + held.backup() > 0);
    assertThat(state.reservations()).isEqualTo(expected);
    expected.forEach(
        (port, held) ->
            assertThat((double) held.primary() + held.backup())
                .isLessThanOrEqualTo(fabric.network().capacity(fabric.arc(port))));
  }

  private void checkDelay(LspSpec spec, UnidirectionalLsp direction) {
    if (spec.delay().isEmpty() || direction.active().filter(LspPath::isReserved).isEmpty()) {
      return;
    }
    Map<SwitchPort, Long> taken = new HashMap<>(rates(direction.active().get()));
    direction.bypasses().forEach(bypass -> taken.putAll(rates(bypass.path())));
    taken.keySet().retainAll(Lists.transform(direction.taken(), Span::from));
    for (Map<SwitchPort, Long> way :
        List.of(
            taken,
            rates(direction.active().get()),
            direction.backup().map(Promises::rates).orElse(Map.of()))) {
      double frame = 8 * 1522;
      double delay =
          way.entrySet().stream()
              .mapToDouble(
                  hop ->
                      2 * frame / hop.getValue()
                          + frame / fabric.network().capacity(fabric.arc(hop.getKey()))
                          + Durations.seconds(
                              fabric
                                  .network()
                                  .links()
                                  .get(Network.linkOf(fabric.arc(hop.getKey())))
                                  .delay()
                                  .orElseThrow()))
              .sum();
      assertThat(delay).isLessThanOrEqualTo(Durations.seconds(spec.delay().get()) + 1e-12);
    }
  }

  private boolean isHit(LspPath path, Failure failure) {
    return path.spans().stream().anyMatch(span -> failure.blocks(span.arc(fabric)));
  }

  private static Map<SwitchPort, Long> rates(LspPath path) {
    return IntStream.range(0, path.spans().size())
        .boxed()
        .collect(Collectors.toMap(hop -> path.spans().get(hop).from(), path.rates()::get));
  }
}
