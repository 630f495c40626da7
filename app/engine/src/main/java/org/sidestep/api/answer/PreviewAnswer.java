package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.nodeId;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.LeftOut;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;

/** What a scope would take, protect, leave out and conflict with. */
@AutoValue
public abstract class PreviewAnswer implements Answer {
  public abstract ImmutableList<TakenSwitch> switches();

  public abstract ImmutableList<String> links();

  public abstract ImmutableList<String> hosts();

  public abstract RoutesAnswer.RouteCounts routes();

  public abstract ImmutableList<String> unprotected();

  public abstract Excluded leftOut();

  public abstract ImmutableList<String> hostsLeftOut();

  @JsonProperty(required = true)
  public abstract ImmutableList<String> conflicts();

  public abstract ImmutableList<String> problems();

  public static PreviewAnswer of(
      Fabric fabric,
      RoutingTables tables,
      Excluded leftOut,
      Iterable<Host> hostsLeftOut,
      List<String> conflicts,
      List<String> problems) {
    return new AutoValue_PreviewAnswer(
        AnswerParts.perSwitch(fabric, node -> TakenSwitch.of(fabric, node)),
        list(fabric.network().links(), Link::id),
        list(fabric.hosts(), host -> host.mac().toString()),
        RoutesAnswer.RouteCounts.of(tables),
        AnswerParts.bridges(fabric.network()),
        leftOut,
        list(hostsLeftOut, host -> host.mac().toString()),
        strings(conflicts),
        strings(problems));
  }

  /** The name of a switch that need not be in the fabric. */
  public static String name(Dpid dpid, Inventory inventory) {
    return inventory.node(dpid).map(Node::id).orElse(dpid.uri());
  }

  /** A switch within the scope. */
  @AutoValue
  public abstract static class TakenSwitch implements Answer {
    public abstract String id();

    public abstract String dpid();

    public abstract ImmutableList<Integer> edgePorts();

    static TakenSwitch of(Fabric fabric, int node) {
      Dpid dpid = fabric.dpid(node);
      return new AutoValue_PreviewAnswer_TakenSwitch(
          nodeId(fabric, dpid), dpid.toString(), list(fabric.edgePorts(node), SwitchPort::port));
    }
  }

  /** What a scope leaves out, and the names in it that nothing has. */
  @AutoValue
  public abstract static class Excluded implements Answer {
    public abstract ImmutableList<ExcludedSwitch> switches();

    public abstract ImmutableList<ExcludedPort> ports();

    public abstract ImmutableList<String> notFound();

    public static Excluded of(LeftOut left, Inventory inventory) {
      return new AutoValue_PreviewAnswer_Excluded(
          list(
              left.switches(),
              dpid ->
                  new AutoValue_PreviewAnswer_ExcludedSwitch(
                      name(dpid, inventory), dpid.toString())),
          list(left.ports(), port -> ExcludedPort.of(port, left, inventory)),
          strings(left.notFound()));
    }
  }

  /** A switch outside the scope. */
  @AutoValue
  public abstract static class ExcludedSwitch implements Answer {
    public abstract String id();

    public abstract String dpid();
  }

  /** A port outside the scope, and the port at the far end of its link. */
  @AutoValue
  public abstract static class ExcludedPort implements Answer {
    public abstract String node();

    public abstract int port();

    public abstract Optional<String> faces();

    static ExcludedPort of(SwitchPort port, LeftOut left, Inventory inventory) {
      Optional<SwitchPort> facing = Optional.ofNullable(left.facing().get(port));
      return new AutoValue_PreviewAnswer_ExcludedPort(
          name(port.dpid(), inventory),
          port.port(),
          facing.map(far -> name(far.dpid(), inventory) + "/" + far.port()));
    }
  }
}
