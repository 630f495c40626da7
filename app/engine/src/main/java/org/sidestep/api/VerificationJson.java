package org.sidestep.api;

import static org.sidestep.api.Json.bridges;
import static org.sidestep.api.Json.linkId;
import static org.sidestep.api.Json.name;
import static org.sidestep.api.Json.nodeId;
import static org.sidestep.api.Json.object;
import static org.sidestep.api.Json.strings;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.verify.Culprit;
import org.sidestep.engine.verify.DoubleFailures;
import org.sidestep.engine.verify.Hop;
import org.sidestep.engine.verify.Oversize;
import org.sidestep.engine.verify.Trace;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.Verification;
import org.sidestep.engine.verify.VlanTag;

/** The JSON forms of traces and verifications. Members are only ever added. */
public final class VerificationJson {
  private static final int WORST_PAIRS = 5;
  private static final String FAILS_OVER_ONCE =
      "A packet fails over only once, so that it can never loop. If its backup path is broken too,"
          + " it is dropped until the controller has re-planned.";

  private final Fabric fabric;
  private final Map<Dpid, SwitchRules> own;

  /** {@code own} holds the rules that the controller has put in each switch. */
  public VerificationJson(Fabric fabric, Map<Dpid, SwitchRules> own) {
    this.fabric = fabric;
    this.own = own;
  }

  /** A verification, which fails if anything in {@code unchecked} kept it from seeing all rules. */
  public ObjectNode verification(Verification result, List<String> unchecked) {
    ObjectNode json =
        object()
            .put("ok", result.ok() && unchecked.isEmpty())
            .put("protect", result.protection().toString())
            .put("pairs", result.pairs())
            .put("trafficClasses", result.trafficClasses())
            .put("failures", result.failures())
            .put("cases", result.cases());
    ObjectNode outcomes = json.putObject("outcomes");
    result
        .outcomes()
        .forEach(
            (outcome, count) -> {
              if (count > 0 || !outcome.isDownToPolicy()) {
                outcomes.put(name(outcome), count);
              }
            });
    json.put("violationCount", result.violationCount());
    ArrayNode violations = json.putArray("violations");
    result.violations().forEach(trace -> violations.add(trace(trace)));
    json.set("unprotectedLinks", bridges(fabric.network()));
    json.set("unchecked", strings(Iterables.concat(unchecked, result.unchecked())));
    if (result.failures() > 1) {
      json.set("doubleFailures", doubleFailures(result.doubleFailures()));
    }
    return json;
  }

  private ObjectNode doubleFailures(DoubleFailures found) {
    ObjectNode json =
        object()
            .put("blackHoles", found.blackHoles())
            .put("reason", FAILS_OVER_ONCE)
            .put("failurePairs", found.byPair().size());
    ArrayNode worst = json.putArray("worst");
    Iterables.limit(found.byPair().entrySet(), WORST_PAIRS)
        .forEach(
            pair ->
                worst
                    .addObject()
                    .put("blackHoles", pair.getValue())
                    .set("failures", strings(pair.getKey())));
    json.set("example", found.example().map(this::trace).orElse(null));
    return json;
  }

  ObjectNode trace(Trace trace) {
    Hop first = trace.hops().get(0);
    Mac to = first.packet().destination();
    ObjectNode json =
        object()
            .put("outcome", name(trace.outcome()))
            .put("from", first.packet().source().toString())
            .put("to", to.toString())
            .put("packet", first.packet().transport().toString())
            .put("fromNode", nodeId(fabric, first.in().dpid()))
            .put(
                "toNode",
                fabric.hosts().stream()
                    .filter(host -> host.mac().equals(to))
                    .map(host -> nodeId(fabric, host.location().dpid()))
                    .findAny()
                    .orElse(null));
    json.put("failure", trace.failure().isEmpty() ? null : trace.failure());
    json.set("failed", strings(trace.failedLinks()));
    json.set("path", strings(trace.path()));
    ArrayNode hops = json.putArray("hops");
    trace.hops().forEach(hop -> hops.add(hop(hop)));
    Transport transport = first.packet().transport();
    if (transport.isIp() && first.packet().labels().isEmpty()) {
      json.set("ip", ip(transport));
    }
    Culprit.of(trace, own).ifPresent(culprit -> json.set("fault", fault(culprit)));
    trace.oversize().ifPresent(oversize -> json.set("mtu", mtu(oversize)));
    return json;
  }

  private static ObjectNode ip(Transport transport) {
    ObjectNode json =
        object()
            .put("source", address(transport.sourceAddress()))
            .put("destination", address(transport.destinationAddress()))
            .put("dscp", transport.dscp());
    transport.icmpv6Type().ifPresent(type -> json.put("icmpv6Type", type));
    return json;
  }

  private static String address(IpPrefix address) {
    String prefix = address.toString();
    return prefix.substring(0, prefix.indexOf('/'));
  }

  private ObjectNode fault(Culprit culprit) {
    return object()
        .put("node", nodeId(fabric, culprit.dpid()))
        .put("rule", culprit.rule().orElse(null))
        .put("foreign", culprit.foreign())
        .put("reason", culprit.reason().orElse(null));
  }

  private static ObjectNode mtu(Oversize oversize) {
    return object()
        .put("link", oversize.link())
        .put("node", oversize.node())
        .put("mtu", oversize.mtu())
        .put("packetSize", oversize.sent())
        .put("sizeOnLink", oversize.size());
  }

  private ObjectNode hop(Hop hop) {
    ObjectNode json =
        object()
            .put("node", nodeId(fabric, hop.in().dpid()))
            .put("dpid", hop.in().dpid().toString())
            .put("inPort", hop.in().port());
    json.set("tags", tags(hop.packet().tags()));
    hop.packet().labels().forEach(json.putArray("labels")::add);
    json.set("rules", strings(Iterables.concat(hop.flows(), hop.groups())));
    ArrayNode outputs = json.putArray("outputs");
    for (Hop.Output output : hop.outputs()) {
      int arc = fabric.arc(output.port());
      ObjectNode copy = outputs.addObject();
      copy.put("port", output.port().port())
          .put("link", arc == Network.NONE ? null : linkId(fabric.network(), arc))
          .put("queue", output.queue())
          .set("tags", tags(output.tags()));
      output.packet().labels().forEach(copy.putArray("labels")::add);
    }
    return json;
  }

  private static ArrayNode tags(List<VlanTag> tags) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    tags.forEach(tag -> array.addObject().put("vid", tag.vid()).put("pcp", tag.pcp()));
    return array;
  }
}
