package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.hyphenated;
import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.nodeId;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.LspHealth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;

/** A controller's state, with its switches, hosts and problems. */
@AutoValue
public abstract class StatusAnswer implements Answer {
  public abstract String state();

  public abstract String scheme();

  public abstract String protect();

  public abstract String detourMode();

  @JsonProperty(required = true)
  public abstract ImmutableList<SwitchRow> switches();

  public abstract LinkCounts links();

  public abstract ImmutableList<HostRow> hosts();

  public abstract RoutesAnswer.RouteCounts routes();

  public abstract PlanAnswer plan();

  public abstract LspCounts lsps();

  public abstract ImmutableList<String> drains();

  public abstract PreviewAnswer.Excluded leftOut();

  public abstract UpdateCounts updates();

  public abstract ImmutableList<String> problems();

  /** Takes the names of the drains, and the problems that the host adds to the engine's. */
  public static StatusAnswer of(
      Snapshot snapshot, PlanAnswer plan, List<String> drains, Iterable<String> hostProblems) {
    Fabric fabric = snapshot.view().fabric();
    int up = fabric.network().linkCount();
    return new AutoValue_StatusAnswer(
        hyphenated(snapshot.state()),
        plan.scheme(),
        plan.protect(),
        snapshot.settings().detours().mode().toString(),
        AnswerParts.perSwitch(fabric, node -> SwitchRow.of(snapshot, node)),
        new AutoValue_StatusAnswer_LinkCounts(up, snapshot.view().cables().size() - up),
        list(fabric.hosts(), host -> HostRow.of(fabric, host)),
        // A backup that is too small for the hosts' packets is no protection.
        RoutesAnswer.RouteCounts.of(
            snapshot.plan().tables(), snapshot.plan().exposure().exposedRoutes()),
        plan,
        LspCounts.of(snapshot),
        strings(drains),
        PreviewAnswer.Excluded.of(snapshot.leftOut(), snapshot.settings().inventory()),
        new AutoValue_StatusAnswer_UpdateCounts(snapshot.updates(), snapshot.rulesChanged()),
        strings(Iterables.concat(snapshot.problems(), hostProblems)));
  }

  /** A switch of the fabric. Its rules are not counted until they have been read. */
  @AutoValue
  public abstract static class SwitchRow implements Answer {
    public abstract String id();

    public abstract String dpid();

    public abstract boolean connected();

    public abstract boolean unreachable();

    public abstract Optional<Integer> tag();

    public abstract Optional<Integer> flows();

    public abstract Optional<Integer> groups();

    public abstract ImmutableList<Integer> edgePorts();

    public abstract ImmutableList<String> refused();

    @JsonUnwrapped
    public abstract TopologyAnswer.NodePlace place();

    static SwitchRow of(Snapshot snapshot, int node) {
      View view = snapshot.view();
      Fabric fabric = view.fabric();
      Dpid dpid = fabric.dpid(node);
      Optional<SwitchRules> rules = Optional.ofNullable(snapshot.installed().get(dpid));
      return new AutoValue_StatusAnswer_SwitchRow(
          nodeId(fabric, dpid),
          dpid.toString(),
          !view.awaited().contains(dpid),
          view.unreachable().containsKey(dpid),
          Optional.ofNullable(view.tags().get(dpid)),
          rules.map(known -> known.flows().size()),
          rules.map(known -> known.groups().size()),
          list(fabric.edgePorts(node), SwitchPort::port),
          strings(fabric.limits().refused().get(dpid)),
          TopologyAnswer.NodePlace.of(fabric.network().nodes().get(node)));
    }
  }

  /** A known host, and the port that it is on. */
  @AutoValue
  public abstract static class HostRow implements Answer {
    public abstract String mac();

    public abstract ImmutableList<String> addresses();

    public abstract String node();

    public abstract int port();

    public abstract int mtu();

    static HostRow of(Fabric fabric, Host host) {
      SwitchPort at = host.location();
      return new AutoValue_StatusAnswer_HostRow(
          host.mac().toString(),
          host.addresses().asList(),
          nodeId(fabric, at.dpid()),
          at.port(),
          fabric.limits().hostMtu(at));
    }
  }

  /** The known links by state. */
  @AutoValue
  public abstract static class LinkCounts implements Answer {
    public abstract int up();

    public abstract int down();
  }

  /** The LSPs by state. */
  @AutoValue
  public abstract static class LspCounts implements Answer {
    @JsonProperty("protected")
    public abstract int protectedLsps();

    public abstract int unprotected();

    public abstract int degraded();

    public abstract int down();

    static LspCounts of(Snapshot snapshot) {
      Multiset<LspHealth.State> states =
          ImmutableMultiset.copyOf(
              list(
                  snapshot.lsps().wanted().lsps().values(),
                  lsp -> LspAnswer.health(snapshot, lsp).state()));
      return new AutoValue_StatusAnswer_LspCounts(
          states.count(LspHealth.State.PROTECTED),
          states.count(LspHealth.State.UNPROTECTED),
          states.count(LspHealth.State.DEGRADED),
          states.count(LspHealth.State.DOWN));
    }
  }

  /** The updates that ran to their end, and the rules that were added, changed or removed. */
  @AutoValue
  public abstract static class UpdateCounts implements Answer {
    public abstract long completed();

    public abstract long rulesChanged();
  }
}
