package org.sidestep.engine.control.apply;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.OptionalRules;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * A step that a switch did not take whole. What it holds afterwards shows which rules it refused.
 */
final class Rejection {
  /** OpenFlow's codes for a lack of room. */
  private static final Pattern FULL =
      Pattern.compile("(?i)table.full|out.of.(groups|buckets|meters|bands)");

  private final Dpid dpid;
  private final Changes changes;
  private final String cause;

  Rejection(Dpid dpid, Changes changes, String cause) {
    this.dpid = dpid;
    this.changes = changes;
    this.cause = cause;
  }

  Dpid dpid() {
    return dpid;
  }

  String cause() {
    return cause;
  }

  boolean isForRoom() {
    return FULL.matcher(cause).find();
  }

  /** The flows that the switch refused, and the wanted ones whose group or meter it refused. */
  List<Flow> flows(SwitchRules held, SwitchRules wanted) {
    List<Flow> flows = new ArrayList<>(refusedFlows(held));
    for (Group group : groups(held)) {
      Iterables.addAll(
          flows,
          Iterables.filter(
              wanted.flows().values(), flow -> flow.actions().contains(Action.group(group.id()))));
    }
    for (Meter meter : meters(held)) {
      Iterables.addAll(
          flows,
          Iterables.filter(
              wanted.flows().values(), flow -> flow.meter().equals(OptionalInt.of(meter.id()))));
    }
    return flows;
  }

  /**
   * Changes that no packet notices, and that the switch refuses as long as it would one of those
   * flows.
   */
  Changes trial(Flow flow, SwitchRules held) {
    Optional<Meter> meter =
        meters(held).stream()
            .filter(refused -> flow.meter().equals(OptionalInt.of(refused.id())))
            .findAny();
    Optional<Group> group =
        groups(held).stream()
            .filter(refused -> flow.actions().contains(Action.group(refused.id())))
            .findAny();
    if (meter.isPresent()) {
      return Changes.builder().add(meter.get()).build();
    }
    return group
        .map(Changes.builder()::add)
        .orElseGet(() -> Changes.builder().put(OptionalRules.trial(flow)))
        .build();
  }

  private List<Flow> refusedFlows(SwitchRules held) {
    return changes.putFlows().stream()
        .filter(flow -> !flow.equals(held.flows().get(flow.key())))
        .collect(toImmutableList());
  }

  private List<Group> groups(SwitchRules held) {
    return changes.addGroups().stream()
        .filter(group -> !held.groups().containsKey(group.id()))
        .collect(toImmutableList());
  }

  private List<Meter> meters(SwitchRules held) {
    return changes.addMeters().stream()
        .filter(meter -> !held.meters().containsKey(meter.id()))
        .collect(toImmutableList());
  }
}
