package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.list;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.BitSet;
import java.util.Optional;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** A topology's nodes and links, and the links that nothing can protect. */
@AutoValue
public abstract class TopologyAnswer implements Answer {
  public abstract ImmutableList<NodeRow> nodes();

  public abstract ImmutableList<PlannedLink> links();

  public abstract ImmutableList<String> unprotected();

  public static TopologyAnswer of(Fabric fabric) {
    Network network = fabric.network();
    BitSet bridges = Bridges.of(network);
    ImmutableList.Builder<PlannedLink> links = ImmutableList.builder();
    for (int l = 0; l < network.linkCount(); l++) {
      LinkDetails link =
          LinkDetails.of(network.links().get(l), fabric.port(2 * l), fabric.port(2 * l + 1));
      links.add(new AutoValue_TopologyAnswer_PlannedLink(link, !bridges.get(l)));
    }
    return new AutoValue_TopologyAnswer(
        list(network.nodes(), NodeRow::of),
        links.build(),
        AnswerParts.linkIds(network, bridges.stream()));
  }

  /** The same without what was computed from it. */
  public final NodeLinkFile file() {
    return new AutoValue_TopologyAnswer_NodeLinkFile(nodes(), list(links(), PlannedLink::details));
  }

  /** A topology file in node-link JSON. */
  @AutoValue
  public abstract static class NodeLinkFile implements Answer {
    public abstract ImmutableList<NodeRow> nodes();

    public abstract ImmutableList<LinkDetails> links();
  }

  /** A node of a topology. */
  @AutoValue
  public abstract static class NodeRow implements Answer {
    public abstract String id();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<String> dpid();

    @JsonUnwrapped
    public abstract NodePlace place();

    static NodeRow of(Node node) {
      return new AutoValue_TopologyAnswer_NodeRow(
          node.id(), node.dpid().map(Dpid::toString), NodePlace.of(node));
    }
  }

  /** A node's label and its place in degrees, as far as it has them. */
  @AutoValue
  public abstract static class NodePlace implements Answer {
    @JsonInclude(NON_ABSENT)
    public abstract Optional<String> label();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<Double> lat();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<Double> lon();

    static NodePlace of(Node node) {
      return new AutoValue_TopologyAnswer_NodePlace(
          node.label(), node.latitude(), node.longitude());
    }
  }

  /** A link, which is protected unless it is a bridge. */
  @AutoValue
  public abstract static class PlannedLink implements Answer {
    @JsonUnwrapped
    public abstract LinkDetails details();

    @JsonProperty("protected")
    public abstract boolean isProtected();
  }

  /** What a topology file says of a link. */
  @AutoValue
  public abstract static class LinkDetails implements Answer {
    public abstract String id();

    public abstract String source();

    public abstract String target();

    public abstract int sourcePort();

    public abstract int targetPort();

    public abstract Number cost();

    public abstract Number reverseCost();

    public abstract Optional<Number> capacity();

    public abstract Optional<Number> reverseCapacity();

    public abstract Optional<Double> delay();

    public abstract ImmutableList<String> srlgs();

    static LinkDetails of(Link link, int sourcePort, int targetPort) {
      return new AutoValue_TopologyAnswer_LinkDetails(
          link.id(),
          link.source(),
          link.target(),
          sourcePort,
          targetPort,
          AnswerParts.number(link.forward().cost()),
          AnswerParts.number(link.reverse().cost()),
          link.forward().capacity().map(Bandwidth::bitsPerSecond).map(AnswerParts::number),
          link.reverse().capacity().map(Bandwidth::bitsPerSecond).map(AnswerParts::number),
          link.delay().map(Durations::seconds),
          link.srlgs().asList());
    }
  }
}
