package org.sidestep.api.answer;

import static java.util.Objects.requireNonNull;
import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.sidestep.engine.control.decide.LspRates;
import org.sidestep.engine.control.decide.LspStatus;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.lsp.EditResult;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspHealth;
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
    return LspsAnswer.of(list(status.wanted().lsps().values(), this::live));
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
    return LspChangesAnswer.of(result, dryRun, form, warnings(result, dryRun));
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
    return LspAnswer.DirectionRow.of(
        direction, rates, fabric, path -> LspAnswer.PathRow.of(path, fabric, linkIds));
  }
}
