package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.SwitchRules;

/** The rule to look at first when a packet has gone wrong. */
@AutoValue
public abstract class Culprit {
  public abstract Dpid dpid();

  /** The flow or group; empty if the packet matched no flow at all. */
  public abstract Optional<String> rule();

  /** Whether the controller did not put it there, or not in this form. */
  public abstract boolean foreign();

  /** What happened there, where the rule alone does not show it. */
  public abstract Optional<String> reason();

  /**
   * The last foreign rule that the packet met, or else the last of all. A switch where a copy was
   * dropped comes before the others. Empty unless rules lost or misled the packet.
   *
   * @param own the rules that the controller has put in each switch, as far as they are known
   */
  public static Optional<Culprit> of(Trace trace, Map<Dpid, SwitchRules> own) {
    if (!trace.outcome().isDownToRules()) {
      return Optional.empty();
    }
    List<Hop> hops = new ArrayList<>(Lists.reverse(trace.hops()));
    hops.sort((one, other) -> Boolean.compare(other.outputs().isEmpty(), one.outputs().isEmpty()));
    for (Hop hop : hops) {
      SwitchRules known = own.get(hop.in().dpid());
      Optional<String> foreign = known == null ? Optional.empty() : lastForeign(hop, known);
      if (foreign.isPresent()) {
        return Optional.of(new AutoValue_Culprit(hop.in().dpid(), foreign, true, hop.dropped()));
      }
    }
    Hop hop = hops.get(0);
    Object last = Iterables.getLast(Iterables.concat(hop.flows(), hop.groups()), null);
    return Optional.of(
        new AutoValue_Culprit(
            hop.in().dpid(),
            Optional.ofNullable(last).map(Object::toString),
            false,
            hop.dropped()));
  }

  private static Optional<String> lastForeign(Hop hop, SwitchRules own) {
    for (Group group : hop.groups().reverse()) {
      if (!group.equals(own.groups().get(group.id()))) {
        return Optional.of(group.toString());
      }
    }
    for (Flow flow : hop.flows().reverse()) {
      if (!flow.equals(own.flows().get(flow.key()))) {
        return Optional.of(flow.toString());
      }
    }
    return Optional.empty();
  }
}
