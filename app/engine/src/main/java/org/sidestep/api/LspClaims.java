package org.sidestep.api;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.Risks;
import org.sidestep.engine.lsp.End;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.PathRequirements;
import org.sidestep.engine.lsp.Selector;
import org.sidestep.engine.lsp.Span;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.verify.LspClaim;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.Transport;

/** Turns LSPs into what the verifier should find of them. */
public final class LspClaims {
  private static final int TRIES = 64;
  private static final int PORTS = 1 << 16;
  private static final int DSCPS = 64;

  private LspClaims() {}

  /**
   * A claim for each direction that can carry a packet: one with rules whose path is up, whose ends
   * have a port or a host, and of whose packets more specific LSPs leave some.
   */
  public static List<LspClaim> of(Collection<Lsp> lsps, Fabric fabric) {
    Risks risks = new Risks(fabric.network());
    ListMultimap<Dpid, UnidirectionalLsp> byIngress =
        Multimaps.index(
            lsps.stream().flatMap(lsp -> lsp.directions().stream()).iterator(),
            direction -> direction.ingress().dpid());
    List<LspClaim> claims = new ArrayList<>();
    for (Lsp lsp : lsps) {
      for (UnidirectionalLsp direction : lsp.directions()) {
        Optional<Host> target = target(direction, fabric);
        if (!direction.isCarried()
            || direction.paths().stream().anyMatch(path -> path.route(fabric).isEmpty())
            || target.isEmpty()) {
          continue;
        }
        List<UnidirectionalLsp> within =
            byIngress.get(direction.ingress().dpid()).stream()
                .filter(other -> other.id() != direction.id() && direction.contains(other))
                .collect(toImmutableList());
        PathRequirements needs = new PathRequirements(lsp.spec(), direction, fabric);
        Set<Set<Integer>> exposed =
            risks
                .exposed(
                    Placement.of(
                        direction.active().get().route(fabric).orElseThrow(),
                        direction
                            .backup()
                            .filter(needs::allows)
                            .flatMap(path -> path.route(fabric))))
                .stream()
                .mapToObj(risks::links)
                .collect(toImmutableSet());
        sample(direction, within, fabric)
            .ifPresent(
                sample ->
                    claims.add(
                        LspClaim.of(
                            lsp.name(),
                            sample.getKey(),
                            target.get().location(),
                            Packet.of(
                                Packet.ANONYMOUS, target.get().mac(), List.of(), sample.getValue()),
                            Lists.transform(direction.taken(), Span::from),
                            direction.active().get().isReserved() ? lsp.spec().rate() : 0,
                            exposed,
                            needs.packet())));
      }
    }
    return claims;
  }

  private static Optional<Host> target(UnidirectionalLsp direction, Fabric fabric) {
    List<SwitchPort> ports = direction.egress().ports(fabric);
    return direction.egress().port().isPresent()
        ? ports.stream().findAny().map(port -> Host.of(Packet.ANONYMOUS, port, List.of()))
        : fabric.hosts().stream().filter(host -> ports.contains(host.location())).findFirst();
  }

  /** An ingress port and headers that a unidirectional LSP selects and none within it does. */
  private static Optional<Map.Entry<SwitchPort, Transport>> sample(
      UnidirectionalLsp direction, List<UnidirectionalLsp> within, Fabric fabric) {
    List<SwitchPort> ports = direction.ingress().ports(fabric);
    Selector selector = direction.selector();
    Random random = new Random(direction.id());
    for (int i = 0; i < TRIES && !ports.isEmpty(); i++) {
      SwitchPort port = ports.get(i % ports.size());
      Map<Field, Integer> fields =
          new EnumMap<>(
              Map.of(
                  Field.IP_PROTO,
                  random.nextBoolean() ? Protocols.UDP : Protocols.TCP,
                  Field.L4_SRC,
                  random.nextInt(PORTS),
                  Field.L4_DST,
                  random.nextInt(PORTS),
                  Field.IP_DSCP,
                  random.nextInt(DSCPS)));
      fields.putAll(selector.fields());
      IpPrefix from = selector.from().address(random.nextLong(), random.nextLong());
      IpPrefix to = selector.to().address(random.nextLong(), random.nextLong());
      End entry = End.of(port.dpid(), Optional.of(port.port()));
      if (within.stream()
          .noneMatch(
              other ->
                  other.ingress().contains(entry) && other.selector().accepts(from, to, fields))) {
        Function<Field, Integer> value = field -> requireNonNull(fields.get(field));
        return Optional.of(
            Map.entry(
                port,
                Transport.of(
                        selector.ethType(),
                        value.apply(Field.IP_PROTO),
                        value.apply(Field.L4_SRC),
                        value.apply(Field.L4_DST))
                    .between(from, to, value.apply(Field.IP_DSCP))));
      }
    }
    return Optional.empty();
  }
}
