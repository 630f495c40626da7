package org.sidestep.engine.lsp;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sidestep.engine.ftlbr.Admission;
import org.sidestep.engine.ftlbr.Placement;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.ftlbr.Refusal;
import org.sidestep.engine.ftlbr.Request;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.store.UnavailableException;

/** Makes an edit to the LSP database, and can take all of it back. */
final class Transaction {
  private final LspDatabase database;
  private final Fabric fabric;
  private final boolean measured;
  private final Ends ends;
  private final Map<String, Lsp> taken = new LinkedHashMap<>();
  private final List<String> given = new ArrayList<>();

  /** {@code measured} says whether the MTU of every link is known. */
  Transaction(LspDatabase database, Fabric fabric, boolean measured) {
    this.measured = measured;
    this.database = database;
    this.fabric = fabric;
    ends = new Ends(fabric);
  }

  /** Whatever it throws or refuses, the caller must roll back. */
  EditResult run(List<LspSpec> put, Set<String> remove) {
    List<Lsp> unchanged = new ArrayList<>();
    List<LspSpec> changed = new ArrayList<>();
    remove.forEach(this::take);
    for (LspSpec spec : put) {
      Lsp old = database.lsps().get(spec.name());
      if (old != null && old.spec().equals(spec)) {
        unchanged.add(old);
      } else {
        changed.add(spec);
        Optional.ofNullable(old).map(Lsp::name).ifPresent(this::take);
      }
    }
    if (!changed.isEmpty() && database.reservations().isEmpty()) {
      throw new UnavailableException(
          "the network is not known yet; try again once the switches have connected");
    }
    // Bad input anywhere outranks a refusal, and those that exist outrank newcomers.
    changed.sort(Comparator.comparing(spec -> !taken.containsKey(spec.name())));
    changed.forEach(this::enter);
    for (LspSpec spec : changed) {
      Optional<Refusal> refusal = place(spec);
      if (refusal.isPresent()) {
        return EditResult.refusal(spec.name(), refusal.get());
      }
    }
    Map<Boolean, List<Lsp>> byAge =
        given.stream()
            .map(database::get)
            .collect(Collectors.partitioningBy(lsp -> taken.containsKey(lsp.name())));
    return EditResult.of(
        requireNonNull(byAge.get(false)),
        requireNonNull(byAge.get(true)),
        List.copyOf(Maps.filterKeys(taken, remove::contains).values()),
        unchanged);
  }

  /** Gives an LSP new ends where its hosts have moved. Returns whether they have. */
  boolean followHosts(Lsp lsp) {
    LspSpec spec = lsp.spec();
    End ingress =
        whereNow(spec.ingress(), spec.selector().from(), lsp.directions().get(0).ingress());
    End egress = whereNow(spec.egress(), spec.selector().to(), lsp.directions().get(0).egress());
    if (ingress.equals(lsp.directions().get(0).ingress())
        && egress.equals(lsp.directions().get(0).egress())) {
      return false;
    }
    take(spec.name());
    enter(spec, ingress, egress);
    return true;
  }

  void rollBack() {
    given.forEach(database::remove);
    taken.values().forEach(lsp -> checkState(database.add(lsp), "what was booked fits"));
    forget();
  }

  /** Keeps what has been done so far. */
  void forget() {
    given.clear();
    taken.clear();
  }

  private End whereNow(Optional<String> named, IpPrefix prefix, End known) {
    SortedSet<Dpid> switches = ends.switchesOf(prefix);
    // A host whose address is not known yet may be the one that is meant.
    boolean doubt = ends.hasNamelessHost(known.dpid());
    return named.isEmpty() && switches.size() == 1 && !doubt
        ? End.of(switches.first(), Optional.empty())
        : known;
  }

  private void take(String name) {
    taken.put(name, database.remove(name));
  }

  /**
   * An end that the spec still names in the same way stays, even if its hosts are not known just
   * now.
   */
  private void enter(LspSpec spec) {
    Optional<Lsp> old = Optional.ofNullable(taken.get(spec.name()));
    try {
      End ingress =
          old.filter(
                  was ->
                      was.spec().ingress().equals(spec.ingress())
                          && was.spec().selector().from().equals(spec.selector().from()))
              .map(was -> was.directions().get(0).ingress())
              .orElseGet(() -> end(spec.ingress(), spec.selector().from(), "ingress"));
      End egress =
          old.filter(
                  was ->
                      was.spec().egress().equals(spec.egress())
                          && was.spec().selector().to().equals(spec.selector().to()))
              .map(was -> was.directions().get(0).egress())
              .orElseGet(() -> end(spec.egress(), spec.selector().to(), "egress"));
      for (End end : List.of(ingress, egress)) {
        if (fabric.node(end.dpid()) == Network.NONE) {
          throw new UnavailableException(
              "LSP '" + spec.name() + "': switch " + end.dpid().uri() + " is not connected");
        }
      }
      enter(spec, ingress, egress);
    } catch (InvalidInputException e) {
      throw new InvalidInputException("LSP '" + spec.name() + "': " + e.getMessage(), e);
    }
  }

  private End end(Optional<String> named, IpPrefix prefix, String member) {
    return named.map(text -> ends.named(text)).orElseGet(() -> ends.ofHosts(prefix, member));
  }

  /** Adds an LSP that has no paths yet. */
  private void enter(LspSpec spec, End ingress, End egress) {
    if (ingress.dpid().equals(egress.dpid())) {
      throw new InvalidInputException(
          "both ends are at switch "
              + End.of(ingress.dpid(), Optional.empty()).name(fabric)
              + ", so no link lies between them");
    }
    List<UnidirectionalLsp> directions = new ArrayList<>();
    directions.add(direction(spec, spec.selector(), ingress, egress));
    if (spec.twoWay()) {
      directions.add(direction(spec, spec.selector().reversed(), egress, ingress));
    }
    checkState(database.add(Lsp.of(spec, directions)));
    given.add(spec.name());
  }

  private UnidirectionalLsp direction(LspSpec spec, Selector selector, End ingress, End egress) {
    Claims claims = database.claims();
    Optional<UnidirectionalLsp> old = earlier(spec.name(), ingress, egress);
    UnidirectionalLsp direction =
        UnidirectionalLsp.builder(
                old.map(UnidirectionalLsp::id).orElseGet(claims::nextId),
                claims.meter(ingress.dpid(), old.map(UnidirectionalLsp::meter)),
                selector,
                ingress,
                egress)
            .revertivePath(old.map(UnidirectionalLsp::revertivePath).orElse(ImmutableList.of()))
            .withdrawal(
                old.isPresent()
                    ? old.get().withdrawal()
                    : Optional.of(PathRequirements.unmeasured()))
            .build();
    claims
        .rival(direction)
        .ifPresent(
            rival -> {
              throw new InvalidInputException(
                  "at switch "
                      + End.of(ingress.dpid(), Optional.empty()).name(fabric)
                      + " it selects packets of LSP '"
                      + rival
                      + "', and neither is the more specific; make one lie wholly within the other, or keep them apart");
            });
    return direction;
  }

  private Optional<UnidirectionalLsp> earlier(String name, End ingress, End egress) {
    return Stream.ofNullable(taken.get(name))
        .flatMap(lsp -> lsp.directions().stream())
        .filter(
            direction -> direction.ingress().equals(ingress) && direction.egress().equals(egress))
        .findFirst();
  }

  private Optional<Refusal> place(LspSpec spec) {
    Reservations reservations = database.reservations().orElseThrow();
    List<UnidirectionalLsp> directions = database.get(spec.name()).directions();
    for (int index = 0; index < directions.size(); index++) {
      UnidirectionalLsp bare = directions.get(index);
      Request request = reservations.admissible(spec, bare);
      Optional<UnidirectionalLsp> old =
          earlier(spec.name(), bare.ingress(), bare.egress())
              .filter(direction -> direction.active().isPresent());
      Optional<Placement> placement =
          old.flatMap(direction -> samePaths(reservations, request, direction))
              .or(() -> reservations.admission().decide(request));
      if (placement.isEmpty()) {
        return Optional.of(reservations.admission().explain(request));
      }
      UnidirectionalLsp labelled =
          old.map(
                  direction ->
                      bare.toBuilder()
                          .active(direction.active())
                          .backup(direction.backup())
                          .build())
              .orElse(bare);
      Reroute reroute = new Reroute(reservations, spec, bare);
      UnidirectionalLsp placed = reroute.explained(reroute.on(labelled, placement.get()));
      checkState(
          database.revise(spec.name(), index, direction -> placed), "what was admitted fits");
      database.withdrawOrRestore(spec.name(), index, measured);
    }
    return Optional.empty();
  }

  /** An LSP that is updated stays where it is, if it can. */
  private static Optional<Placement> samePaths(
      Reservations reservations, Request request, UnidirectionalLsp old) {
    Admission admission = reservations.admission();
    Placement was = reservations.placement(old);
    return admission
        .route(request, was.primary().arcs())
        .map(
            primary ->
                was.backup()
                    .filter(backup -> old.protectionLevel() == ProtectionLevel.NODE)
                    .flatMap(backup -> admission.pair(request, primary, backup.arcs()))
                    .orElseGet(() -> admission.protect(request, primary)))
        .filter(
            placement ->
                admission.risks().protectionLevel(placement).isAtLeast(request.least())
                    && admission
                        .risks()
                        .protectionLevel(placement)
                        .isAtLeast(old.protectionLevel()));
  }
}
