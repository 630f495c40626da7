package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Wanted rules minus installed rules, as steps after any part of which traffic still flows.
 *
 * <ol>
 *   <li>Groups, and flows that nothing leads to yet, go in first. Then come the slices of
 *       congestion detours; a detoured packet that finds no backup entry yet turns back.
 *   <li>Primary entries change from the destination outwards, along the <em>new</em> tree. A packet
 *       follows old entries, which hold no cycle, until it meets a new one, and from there only new
 *       ones. Backup entries stay as they were, so packets that are being steered round a failed
 *       link still get through.
 *   <li>Ingress switches start to use the new routes.
 *   <li>Backup entries, now idle, change from the end of each backup path backwards, which keeps
 *       them free of cycles for the same reason. So do the hops of repairs.
 *   <li>New paths of LSPs go in under new labels, and only then the one flow that leads onto each.
 *   <li>Unwanted flows go, table by table, and then unwanted groups and meters.
 *   <li>The meters that limit flooding go in, then the flows that use them, and last those that
 *       recirculate.
 * </ol>
 *
 * <p>The order depends only on the wanted rules. So it is just as safe from a state that an
 * interrupted update, or an earlier controller, left behind.
 */
public final class UpdateOrder {
  /** Longer than a packet needs to cross the fabric and a switch to refresh its flow cache. */
  public static final Duration DRAIN = Duration.ofMillis(100);

  /** The phases that can take traffic off a path. */
  private static final ImmutableSet<Phase> MOVING =
      Sets.immutableEnumSet(Phase.SLICES, Phase.PRIMARY_ENTRIES, Phase.INGRESS);

  /** These can too, but need not wait for the fabric's packets. */
  private static final ImmutableSet<Phase> FOR_LSPS =
      Sets.immutableEnumSet(EnumSet.range(Phase.LSP_METERS, Phase.LSP_SELECTORS));

  /** These take away rules that packets on the old paths may still need. */
  private static final ImmutableSet<Phase> AFTER_DRAIN =
      Sets.immutableEnumSet(
          Phase.BACKUP_ENTRIES, Phase.REMOVE_FLOWS, Phase.REMOVE_GROUPS, Phase.REMOVE_METERS);

  private final SortedMap<Stage, Map<Dpid, Changes.Builder>> stages = new TreeMap<>();

  private UpdateOrder() {}

  /** The steps that bring the program's switches there. One without an entry is taken as empty. */
  public static List<Step> steps(Map<Dpid, SwitchRules> installed, Program wanted) {
    UpdateOrder order = new UpdateOrder();
    wanted
        .rules()
        .forEach(
            (dpid, rules) -> {
              SwitchRules present = installed.getOrDefault(dpid, SwitchRules.none());
              if (!present.equals(rules)) {
                order.put(dpid, present, wanted.of(dpid));
                order.remove(dpid, present, rules);
              }
            });
    return order.toSteps();
  }

  /**
   * The steps that remove all of these rules. Edge ports go first, so that the packets in flight
   * arrive. The flows of discovery go last, and so mark a switch that has any rules left.
   */
  public static List<Step> removal(Map<Dpid, SwitchRules> installed) {
    UpdateOrder order = new UpdateOrder();
    installed.forEach(
        (dpid, rules) -> {
          List<Flow> first = edgeFlows(rules);
          List<Flow> last = new ArrayList<>(Flows.discovery());
          last.removeIf(flow -> !rules.flows().containsKey(flow.key()));
          first.forEach(flow -> order.at(Stage.of(Phase.INGRESS, 0), dpid).remove(flow));
          last.forEach(flow -> order.at(Stage.of(Phase.REMOVE_METERS, 1), dpid).remove(flow));
          List<Flow> apart = ImmutableList.copyOf(Iterables.concat(first, last));
          order.remove(dpid, rules, SwitchRules.of(apart, List.of()));
        });
    return order.toSteps();
  }

  /** The step, if any, that leaves what comes in by some edge ports to other applications. */
  public static List<Step> release(Map<Dpid, SwitchRules> installed, Predicate<SwitchPort> left) {
    UpdateOrder order = new UpdateOrder();
    installed.forEach(
        (dpid, rules) ->
            edgeFlows(rules).stream()
                .filter(flow -> left.test(port(dpid, flow)))
                .forEach(flow -> order.at(Stage.of(Phase.INGRESS, 0), dpid).remove(flow)));
    return order.toSteps();
  }

  /** The ports whose packets these rules take into the fabric. */
  public static Set<SwitchPort> edgePorts(Map<Dpid, SwitchRules> installed) {
    Set<SwitchPort> ports = new HashSet<>();
    installed.forEach(
        (dpid, rules) -> edgeFlows(rules).forEach(flow -> ports.add(port(dpid, flow))));
    return ports;
  }

  private static List<Flow> edgeFlows(SwitchRules rules) {
    return rules.flows().values().stream()
        .filter(
            flow ->
                flow.key().table() == Tables.PORT
                    && SwitchPort.isUsable(flow.key().match().value(Field.IN_PORT))
                    && !flow.nextTable().equals(OptionalInt.of(Tables.ROUTE)))
        .collect(Collectors.toList());
  }

  private static SwitchPort port(Dpid dpid, Flow flow) {
    return SwitchPort.of(dpid, (int) flow.key().match().value(Field.IN_PORT));
  }

  private void put(Dpid dpid, SwitchRules installed, SwitchProgram program) {
    SwitchRules wanted = program.rules();
    for (Group group : wanted.groups().values()) {
      Group present = installed.groups().get(group.id());
      if (!group.equals(present)) {
        Changes.Builder changes = at(Stage.of(Phase.ADD_GROUPS, height(group, wanted)), dpid);
        if (present == null) {
          changes.add(group);
        } else {
          changes.modify(group);
        }
      }
    }
    for (Meter meter : wanted.meters().values()) {
      Meter present = installed.meters().get(meter.id());
      Stage stage = Stage.of(FloodLimits.owns(meter) ? Phase.FLOOD_METERS : Phase.LSP_METERS, 0);
      if (present == null) {
        at(stage, dpid).add(meter);
      } else if (!meter.equals(present)) {
        at(stage, dpid).modify(meter);
      }
    }
    program.forEachFlow(
        (flow, stage) -> {
          if (!flow.equals(installed.flows().get(flow.key()))) {
            at(stage, dpid).put(flow);
          }
        });
  }

  private void remove(Dpid dpid, SwitchRules installed, SwitchRules wanted) {
    for (Flow flow : installed.flows().values()) {
      if (!wanted.flows().containsKey(flow.key())) {
        at(removalStage(flow), dpid).remove(flow);
      }
    }
    for (Meter meter : installed.meters().values()) {
      if (!wanted.meters().containsKey(meter.id())) {
        at(Stage.of(Phase.REMOVE_METERS, 0), dpid).remove(meter);
      }
    }
    for (Group group : installed.groups().values()) {
      if (!wanted.groups().containsKey(group.id())) {
        at(Stage.of(Phase.REMOVE_GROUPS, -height(group, installed)), dpid).remove(group);
      }
    }
  }

  private static Stage removalStage(Flow flow) {
    if (flow.key().table() == Tables.LSP_SELECT && flow.metadata().isPresent()) {
      // An LSP stops taking packets in well before its path goes.
      return Stage.of(Phase.LSP_SELECTORS, 1);
    } else if (CrowdedPorts.isSolePort(flow.key())) {
      return Stage.of(Phase.SUPPORT, 1);
    }
    return Stage.of(Phase.REMOVE_FLOWS, removalRank(flow.key()));
  }

  /**
   * The detour and policy tables may still be in use, so there a flow goes before the exceptions to
   * it.
   */
  private static int removalRank(FlowKey key) {
    boolean inUse = key.table() == Tables.DETOUR || key.table() == Tables.POLICY;
    return (key.table() << Short.SIZE) + (inUse ? key.priority() : 0);
  }

  /** The longest chain of groups below this one. Someone else's groups may form a cycle. */
  private static int height(Group group, SwitchRules rules) {
    Set<Group> level = Set.of(group);
    int height = -1;
    while (!level.isEmpty() && height < rules.groups().size()) {
      height++;
      level =
          level.stream()
              .flatMap(parent -> parent.buckets().stream())
              .flatMap(bucket -> bucket.actions().stream())
              .filter(action -> action.type() == Action.Type.GROUP)
              .distinct()
              .flatMap(action -> Stream.ofNullable(rules.groups().get(action.argument())))
              .collect(Collectors.toSet());
    }
    return height;
  }

  private Changes.Builder at(Stage stage, Dpid dpid) {
    return stages
        .computeIfAbsent(stage, key -> new HashMap<>())
        .computeIfAbsent(dpid, key -> Changes.builder());
  }

  private List<Step> toSteps() {
    List<Step> steps = new ArrayList<>();
    boolean pathsMoved = false;
    for (Map.Entry<Stage, Map<Dpid, Changes.Builder>> stage : stages.entrySet()) {
      Phase phase = stage.getKey().phase();
      boolean drain = pathsMoved && AFTER_DRAIN.contains(phase);
      pathsMoved = !drain && (pathsMoved || MOVING.contains(phase) || FOR_LSPS.contains(phase));
      steps.add(Step.of(Maps.transformValues(stage.getValue(), Changes.Builder::build), drain));
    }
    return steps;
  }
}
