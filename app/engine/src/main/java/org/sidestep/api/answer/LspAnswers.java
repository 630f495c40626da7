package org.sidestep.api.answer;

import static java.util.Objects.requireNonNull;
import static org.sidestep.api.answer.Members.list;
import static org.sidestep.api.answer.Members.strings;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.sidestep.engine.control.decide.LspRates;
import org.sidestep.engine.control.decide.LspStatus;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.End;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspHealth;
import org.sidestep.engine.lsp.LspPath;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;

/** Makes the answers about LSPs, as of one snapshot. */
public final class LspAnswers {
  private final Snapshot snapshot;
  private final LspStatus status;
  private final Fabric fabric;
  private final Map<SwitchPort, String> linkIds = new HashMap<>();

  public LspAnswers(Snapshot snapshot) {
    this.snapshot = snapshot;
    status = snapshot.lsps();
    fabric = snapshot.view().fabric();
    for (Cable cable : snapshot.view().cables()) {
      linkIds.put(cable.ends().from(), cable.link().id());
      linkIds.put(cable.ends().to(), cable.link().id());
    }
  }

  public LspsAnswer all() {
    return new AutoValue_LspsAnswer(list(status.wanted().lsps().values(), this::live));
  }

  /** What was asked for, with the paths and the state that the switches have confirmed. */
  public LspAnswer live(Lsp lsp) {
    Lsp confirmed = status.confirmed().get(lsp.name());
    return lsp(
        lsp.spec(),
        confirmed == null ? lsp : confirmed,
        LspAnswer.health(snapshot, lsp),
        lsp.equals(confirmed));
  }

  /** An LSP as it would be, or as it was. */
  private LspAnswer planned(Lsp lsp) {
    return lsp(lsp.spec(), lsp, LspHealth.of(lsp, fabric), false);
  }

  public LspChangesAnswer changes(EditResult result, boolean dryRun) {
    Function<Lsp, LspAnswer> form =
        lsp -> dryRun ? planned(lsp) : live(status.wanted().lsps().getOrDefault(lsp.name(), lsp));
    return new AutoValue_LspChangesAnswer(
        dryRun,
        list(result.added(), form),
        list(result.updated(), form),
        list(result.removed(), Lsp::name),
        list(result.unchanged(), Lsp::name),
        warnings(result, dryRun));
  }

  private ImmutableList<String> warnings(EditResult result, boolean dryRun) {
    List<Lsp> placed = ImmutableList.copyOf(Iterables.concat(result.added(), result.updated()));
    List<String> warnings =
        placed.stream()
            .flatMap(lsp -> lsp.warnings(fabric).stream())
            .distinct()
            .collect(Collectors.toCollection(ArrayList::new));
    if (placed.stream().anyMatch(lsp -> lsp.spec().selector().missesFragments())) {
      warnings.add(
          "a switch sees no ports in IP fragments, so an LSP that selects a UDP port misses datagrams above the hosts' MTU; to take them, select by address, protocol or DSCP alone");
    }
    if (!dryRun && !placed.isEmpty() && !status.wanted().durable()) {
      warnings.add("the controller has no state directory, so LSPs will be lost when it stops");
    }
    if (!dryRun
        && (placed.stream().map(lsp -> status.confirmed().get(lsp.name())).anyMatch(Objects::isNull)
            || result.updated().stream()
                .anyMatch(
                    lsp ->
                        !lsp.spec()
                            .equals(requireNonNull(status.confirmed().get(lsp.name())).spec()))
            || result.removed().stream()
                .anyMatch(lsp -> status.confirmed().containsKey(lsp.name())))) {
      warnings.add("the change is stored, but the switches have not confirmed it yet; see status");
    }
    return strings(warnings);
  }

  /** The answer to a change of one LSP is that LSP. */
  public LspAnswer single(EditResult result) {
    Lsp lsp =
        Iterables.getOnlyElement(
            Iterables.concat(result.added(), result.updated(), result.unchanged()));
    LspAnswer answer = live(status.wanted().lsps().getOrDefault(lsp.name(), lsp));
    return result.unchanged().isEmpty() ? answer.withWarnings(warnings(result, false)) : answer;
  }

  private LspAnswer lsp(LspSpec spec, Lsp shown, LspHealth health, boolean installed) {
    return LspAnswer.of(
        spec, health, installed, list(shown.directions(), this::direction), shown.warnings(fabric));
  }

  private LspAnswer.DirectionRow direction(UnidirectionalLsp direction) {
    LspRates rates = status.traffic().getOrDefault(direction.id(), LspRates.unknown());
    return new AutoValue_LspAnswer_DirectionRow(
        direction.ingress().name(fabric),
        direction.egress().name(fabric),
        rates.carried().map(Math::round),
        rates.offered().map(Math::round),
        rates.dropped().map(Math::round),
        !direction.isCarried(),
        direction.protectionLevel().toString(),
        !direction.revertivePath().isEmpty(),
        direction.active().map(this::path),
        direction.backup().map(this::path),
        list(direction.bypasses(), bypass -> path(bypass.path())));
  }

  private LspAnswer.PathRow path(LspPath path) {
    ImmutableList.Builder<String> nodes = ImmutableList.builder();
    nodes.add(node(path.spans().get(0).from()));
    path.spans().forEach(span -> nodes.add(node(span.to())));
    ImmutableList<String> links =
        list(
            path.spans(), span -> linkIds.getOrDefault(span.from(), span.from() + "-" + span.to()));
    return new AutoValue_LspAnswer_PathRow(path.label(), nodes.build(), links, path.rates());
  }

  private String node(SwitchPort port) {
    return End.of(port.dpid(), Optional.empty()).name(fabric);
  }
}
