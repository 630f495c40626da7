package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sidestep.engine.depr.Depr;
import org.sidestep.engine.depr.Partial;
import org.sidestep.engine.depr.ReroutableLsp;
import org.sidestep.engine.ftlbr.DelayBound;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.ftlbr.Route;
import org.sidestep.engine.model.Network;

/**
 * Runs DEPR on the LSPs. A partial path is reserved beside the stretch that it replaces, and keeps
 * the delay bound.
 */
final class PartialRerouter {
  private final LspDatabase database;
  private final Consumer<String> news;
  private final Depr depr = new Depr();

  PartialRerouter(LspDatabase database, Consumer<String> news) {
    this.database = database;
    this.news = news;
  }

  void review(Readings readings, LspSettings settings, Duration now) {
    Reservations reservations = database.reservations().orElseThrow();
    Network network = reservations.fabric().network();
    double[] loads = new double[2 * network.linkCount()];
    Arrays.setAll(
        loads,
        arc ->
            reservations.fabric().avoids(arc, Network.NONE)
                ? Double.NaN
                : readings.loads().getOrDefault(reservations.fabric().start(arc), Double.NaN));
    List<ReroutableLsp> reroutables = new ArrayList<>();
    for (Lsp lsp : database.lsps().values()) {
      for (int index = 0; index < lsp.directions().size(); index++) {
        UnidirectionalLsp direction = lsp.directions().get(index);
        if (direction.isCarried() && readings.rates().containsKey(direction.id())) {
          reroutables.add(new ReroutableDirection(reservations, lsp, index, readings));
        }
      }
    }
    depr.review(network, loads, reroutables, settings.rerouting(), settings.holdDown(), now);
  }

  private final class ReroutableDirection implements ReroutableLsp {
    private final Reservations reservations;
    private final Lsp lsp;
    private final int index;
    private final Route active;
    private final double rate;
    private UnidirectionalLsp direction;

    ReroutableDirection(Reservations reservations, Lsp lsp, int index, Readings readings) {
      this.reservations = reservations;
      this.lsp = lsp;
      this.index = index;
      direction = lsp.directions().get(index);
      active = reservations.route(direction.active().orElseThrow());
      rate = requireNonNull(readings.rates().get(direction.id()));
    }

    @Override
    public Object id() {
      return direction.id();
    }

    @Override
    public double rate() {
      return rate;
    }

    @Override
    public List<Integer> path() {
      return Ints.asList(active.arcs());
    }

    @Override
    public List<Partial> partials() {
      return direction.bypasses().stream().map(this::partial).collect(toImmutableList());
    }

    private Partial partial(Bypass bypass) {
      return Partial.of(
          bypass.from(), bypass.to(), Ints.asList(reservations.route(bypass.path()).arcs()));
    }

    @Override
    public boolean take(List<Partial> wanted, String reason) {
      List<Bypass> bypasses =
          direction.bypasses().stream()
              .filter(bypass -> wanted.contains(partial(bypass)))
              .collect(Collectors.toList());
      for (Partial partial : Sets.difference(Set.copyOf(wanted), Set.copyOf(partials()))) {
        Optional<Bypass> added = reserve(partial, bypasses);
        if (added.isEmpty()) {
          return false;
        }
        bypasses.add(added.get());
      }
      bypasses.sort(Comparator.comparingInt(Bypass::from));
      UnidirectionalLsp moved = direction.toBuilder().bypasses(bypasses).build();
      if (!database.revise(lsp.name(), index, old -> moved)) {
        return false;
      }
      direction = moved;
      news.accept(
          lsp.title(index)
              + " takes "
              + reservations.describe(direction.taken())
              + ", as "
              + reason);
      return true;
    }

    private Optional<Bypass> reserve(Partial partial, List<Bypass> others) {
      if (wouldBlockReversion(partial)) {
        return Optional.empty();
      }
      Request request = reservations.granted(lsp.spec(), direction);
      Request stretch =
          Request.of(
              request.source(),
              request.target(),
              request.rate(),
              request.delay().map(bound -> bound.within(allowance(bound, partial, others))),
              ProtectionLevel.NONE);
      return reservations
          .admission()
          .route(stretch, Ints.toArray(partial.arcs()))
          .map(route -> reservations.path(route, Stream.empty()))
          .filter(reservations.needs(lsp.spec(), direction)::allowsBypass)
          .map(path -> Bypass.of(partial.from(), partial.to(), path));
    }

    /**
     * Packets turn back along the stretch that was replaced, so it must not fail together with a
     * later link.
     */
    private boolean wouldBlockReversion(Partial partial) {
      return !Collections.disjoint(
          groups(partial.from(), partial.to()), groups(partial.to(), active.hops()));
    }

    private Set<String> groups(int from, int to) {
      return IntStream.range(from, to)
          .mapToObj(
              hop -> reservations.fabric().network().links().get(Network.linkOf(active.arc(hop))))
          .flatMap(link -> link.srlgs().stream())
          .collect(Collectors.toSet());
    }

    /** The delay that a partial path may have, whichever of the others are in use. */
    private double allowance(DelayBound bound, Partial partial, List<Bypass> others) {
      Network network = reservations.fabric().network();
      double slack = bound.seconds() - bound.delay(network, active, 0, active.hops());
      for (Bypass other : others) {
        Route route = reservations.route(other.path());
        slack -=
            Math.max(
                0,
                bound.delay(network, route, 0, route.hops())
                    - bound.delay(network, active, other.from(), other.to()));
      }
      return slack + bound.delay(network, active, partial.from(), partial.to());
    }
  }
}
