package org.sidestep.engine.control.apply;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.pipeline.OptionalRules;
import org.sidestep.engine.pipeline.OptionalRules.Use;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Finds the least that must be given up for a rejected update to go on: a feature of one switch, or
 * some LSPs. Routes are never given up, but LSPs and detours make room for them in their table.
 */
final class Rejections {
  private final Installed installed;
  private final RefusedFeatures features;
  private final HeldLsps lsps;
  private final Runnable onAnswered;
  private final Map<Dpid, Rejection> open = new HashMap<>();
  private Plan plan = Plan.empty();
  private int trials;
  private boolean needsRoom;

  /** {@code onAnswered} runs when something has been given up, so that the update can go on. */
  Rejections(Installed installed, RefusedFeatures features, HeldLsps lsps, Runnable onAnswered) {
    this.installed = installed;
    this.features = features;
    this.lsps = lsps;
    this.onAnswered = onAnswered;
  }

  /** Takes the outcome of an update towards a plan. */
  void note(Update update, Plan towards) {
    if (update.complete() || !update.rejections().isEmpty()) {
      plan = towards;
      open.clear();
      update.rejections().forEach(rejection -> open.put(rejection.dpid(), rejection));
    }
  }

  /** Answers each rejection whose switch has been read again. */
  void review() {
    for (Rejection rejection : List.copyOf(open.values())) {
      SwitchRules held = installed.rules().get(rejection.dpid());
      if (held != null && installed.isKnown(rejection.dpid())) {
        open.remove(rejection.dpid());
        examine(rejection, held);
      }
    }
  }

  /** Whether an update should wait for an answer that is near. */
  boolean isBusy() {
    return trials > 0;
  }

  /** Whether routes wait for the room that LSPs and detours are to give up. */
  boolean needsRoom() {
    return needsRoom;
  }

  /** Says that the switches hold all their routes. */
  void routesFit() {
    needsRoom = false;
  }

  /** A flow that chooses a queue has another use too, so only a trial tells which was refused. */
  private void examine(Rejection rejection, SwitchRules held) {
    Dpid dpid = rejection.dpid();
    List<Flow> flows =
        rejection.flows(held, plan.program().rules().getOrDefault(dpid, SwitchRules.none()));
    if (rejection.isForRoom()
        || features.all().containsEntry(dpid, Feature.QUEUES)
        || flows.stream().noneMatch(OptionalRules::setsQueue)) {
      answer(rejection, flows, held);
      return;
    }
    Changes trial = Changes.builder().put(OptionalRules.queueTrial()).build();
    trials++;
    installed.tryOut(
        dpid,
        trial,
        () -> {
          trials--;
          answer(rejection, flows, held);
        },
        why -> {
          trials--;
          turnOff(rejection, Feature.QUEUES, trial);
        });
  }

  private void answer(Rejection rejection, List<Flow> flows, SwitchRules held) {
    ListMultimap<Use, Flow> byUse = Multimaps.index(flows, OptionalRules::use);
    for (Flow flow : byUse.get(Use.ROUTES)) {
      makeRoom(rejection, flow, held);
    }
    first(byUse.get(Use.HOSTS))
        .ifPresent(flow -> turnOff(rejection, Feature.ROOM_FOR_HOSTS, rejection.trial(flow, held)));
    first(byUse.get(Use.FLOOD_LIMIT))
        .ifPresent(flow -> turnOff(rejection, Feature.FLOOD_METERS, rejection.trial(flow, held)));
    first(byUse.get(Use.RECIRCULATION))
        .ifPresent(flow -> turnOff(rejection, Feature.RECIRCULATION, rejection.trial(flow, held)));
    Optional<Flow> masked =
        byUse.get(Use.DETOURS).stream()
            .filter(flow -> !rejection.isForRoom() && OptionalRules.masksPorts(flow))
            .findFirst();
    masked
        .or(() -> first(byUse.get(Use.DETOURS)))
        .ifPresent(
            flow ->
                turnOff(
                    rejection,
                    masked.isPresent() ? Feature.MASKED_PORTS : Feature.ROOM_FOR_DETOURS,
                    rejection.trial(flow, held)));
    if (byUse.containsKey(Use.LSPS)) {
      answerForLsps(rejection, byUse.get(Use.LSPS), held);
    }
  }

  /** A switch that serves other LSPs lacks no feature, and they must not suffer for these. */
  private void answerForLsps(Rejection rejection, List<Flow> flows, SwitchRules held) {
    if (lsps.reject(rejection, flows, plan.lsps(), installed.rules())) {
      onAnswered.run();
    }
    if (rejection.isForRoom()) {
      return;
    }
    for (Flow flow : flows) {
      Changes trial = rejection.trial(flow, held);
      if (!trial.addMeters().isEmpty()) {
        if (held.flows().values().stream()
            .noneMatch(
                other -> other.meter().isPresent() && OptionalRules.use(other) == Use.LSPS)) {
          turnOff(rejection, Feature.METERS, trial);
        }
      } else if (OptionalRules.usesLabels(flow)
          && held.flows().values().stream()
              .filter(OptionalRules::usesLabels)
              .noneMatch(other -> OptionalRules.use(other) == Use.LSPS)) {
        turnOff(rejection, Feature.MPLS, trial);
      }
    }
  }

  private void makeRoom(Rejection rejection, Flow route, SwitchRules held) {
    for (Flow other : rejection.isForRoom() ? held.flows().values() : List.<Flow>of()) {
      Use use = other.key().table() == route.key().table() ? OptionalRules.use(other) : Use.ROUTES;
      if (use == Use.LSPS || use == Use.DETOURS) {
        needsRoom = true;
        Feature feature = use == Use.LSPS ? Feature.MPLS : Feature.ROOM_FOR_DETOURS;
        if (!features.all().containsEntry(rejection.dpid(), feature)) {
          turnOff(rejection, feature, rejection.trial(route, held));
        }
      }
    }
  }

  private void turnOff(Rejection rejection, Feature feature, Changes trial) {
    boolean news = !features.all().containsEntry(rejection.dpid(), feature);
    features.add(rejection.dpid(), feature, rejection.cause(), trial);
    if (news) {
      onAnswered.run();
    }
  }

  private static Optional<Flow> first(List<Flow> flows) {
    return flows.stream().findFirst();
  }
}
