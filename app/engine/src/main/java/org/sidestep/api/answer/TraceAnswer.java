package org.sidestep.api.answer;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_ABSENT;
import static org.sidestep.api.answer.AnswerParts.hyphenated;
import static org.sidestep.api.answer.AnswerParts.linkId;
import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.nodeId;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.Culprit;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Oversize;
import org.sidestep.engine.verify.Packet;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.VlanTag;

/** What became of one packet, hop by hop. */
@AutoValue
public abstract class TraceAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract String outcome();

  public abstract String from();

  public abstract String to();

  public abstract String packet();

  public abstract String fromNode();

  public abstract Optional<String> toNode();

  public abstract Optional<String> failure();

  public abstract ImmutableList<String> failed();

  public abstract ImmutableList<String> path();

  public abstract ImmutableList<HopRow> hops();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<IpHeader> ip();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<RuleAtFault> fault();

  @JsonInclude(NON_ABSENT)
  public abstract Optional<MtuExceeded> mtu();

  /** The rules that could not be read. A trace within a verification leaves them to that. */
  @JsonInclude(NON_ABSENT)
  public abstract Optional<ImmutableList<String>> unchecked();

  /** {@code own} holds the rules that the controller has put in each switch. */
  public static TraceAnswer of(
      Trace trace, Fabric fabric, Map<Dpid, SwitchRules> own, Optional<List<String>> unchecked) {
    Hop first = trace.hops().get(0);
    Packet packet = first.packet();
    Optional<Host> target =
        fabric.hosts().stream().filter(host -> host.mac().equals(packet.destination())).findAny();
    boolean isIp = packet.transport().isIp() && packet.labels().isEmpty();
    return new AutoValue_TraceAnswer(
        hyphenated(trace.outcome()),
        packet.source().toString(),
        packet.destination().toString(),
        packet.transport().toString(),
        nodeId(fabric, first.in().dpid()),
        target.map(host -> nodeId(fabric, host.location().dpid())),
        Optional.of(trace.failure()).filter(name -> !name.isEmpty()),
        strings(trace.failedLinks()),
        strings(trace.path()),
        list(trace.hops(), hop -> HopRow.of(hop, fabric)),
        isIp ? Optional.of(IpHeader.of(packet.transport())) : Optional.empty(),
        Culprit.of(trace, own).map(culprit -> RuleAtFault.of(culprit, fabric)),
        trace.oversize().map(MtuExceeded::of),
        unchecked.map(AnswerParts::strings));
  }

  @Override
  public final boolean isYes() {
    return outcome().equals("delivered");
  }

  /** A packet as it entered a switch, the rules that it met, and the copies that left. */
  @AutoValue
  public abstract static class HopRow implements Answer {
    public abstract String node();

    public abstract String dpid();

    public abstract int inPort();

    public abstract ImmutableList<TagRow> tags();

    public abstract ImmutableList<Integer> labels();

    public abstract ImmutableList<String> rules();

    public abstract ImmutableList<OutputRow> outputs();

    static HopRow of(Hop hop, Fabric fabric) {
      return new AutoValue_TraceAnswer_HopRow(
          nodeId(fabric, hop.in().dpid()),
          hop.in().dpid().toString(),
          hop.in().port(),
          list(hop.packet().tags(), TagRow::of),
          hop.packet().labels(),
          strings(Iterables.concat(hop.flows(), hop.groups())),
          list(hop.outputs(), output -> OutputRow.of(output, fabric)));
    }
  }

  /** A copy that left a switch. An edge port has no link. */
  @AutoValue
  public abstract static class OutputRow implements Answer {
    public abstract int port();

    public abstract Optional<String> link();

    public abstract int queue();

    public abstract ImmutableList<TagRow> tags();

    public abstract ImmutableList<Integer> labels();

    static OutputRow of(Hop.Output output, Fabric fabric) {
      int arc = fabric.arc(output.port());
      return new AutoValue_TraceAnswer_OutputRow(
          output.port().port(),
          arc == Network.NONE ? Optional.empty() : Optional.of(linkId(fabric.network(), arc)),
          output.queue(),
          list(output.tags(), TagRow::of),
          output.packet().labels());
    }
  }

  /** A VLAN tag. */
  @AutoValue
  public abstract static class TagRow implements Answer {
    public abstract int vid();

    public abstract int pcp();

    static TagRow of(VlanTag tag) {
      return new AutoValue_TraceAnswer_TagRow(tag.vid(), tag.pcp());
    }
  }

  /** The IP header that the host sent. */
  @AutoValue
  public abstract static class IpHeader implements Answer {
    public abstract String source();

    public abstract String destination();

    public abstract int dscp();

    @JsonInclude(NON_ABSENT)
    public abstract Optional<Integer> icmpv6Type();

    static IpHeader of(Transport headers) {
      return new AutoValue_TraceAnswer_IpHeader(
          address(headers.sourceAddress()),
          address(headers.destinationAddress()),
          headers.dscp(),
          headers.icmpv6Type().stream().boxed().findAny());
    }

    private static String address(IpPrefix address) {
      String prefix = address.toString();
      return prefix.substring(0, prefix.indexOf('/'));
    }
  }

  /** The rule to blame, which is foreign if Sidestep did not install it. */
  @AutoValue
  public abstract static class RuleAtFault implements Answer {
    public abstract String node();

    public abstract Optional<String> rule();

    public abstract boolean foreign();

    public abstract Optional<String> reason();

    static RuleAtFault of(Culprit culprit, Fabric fabric) {
      return new AutoValue_TraceAnswer_RuleAtFault(
          nodeId(fabric, culprit.dpid()), culprit.rule(), culprit.foreign(), culprit.reason());
    }
  }

  /** The link whose MTU is too small for the packet. Sizes are in bytes. */
  @AutoValue
  public abstract static class MtuExceeded implements Answer {
    public abstract String link();

    public abstract String node();

    public abstract int mtu();

    public abstract int packetSize();

    public abstract int sizeOnLink();

    static MtuExceeded of(Oversize oversize) {
      return new AutoValue_TraceAnswer_MtuExceeded(
          oversize.link(), oversize.node(), oversize.mtu(), oversize.sent(), oversize.size());
    }
  }
}
