package org.sidestep.onos.dataplane;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.onosproject.cluster.NodeId;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;
import org.sidestep.onos.cluster.Peers;

/** Another node's {@link LocalMaster}, with both ends of the messages to it. */
final class RemoteMaster implements Master {
  /** As long as the engine waits. */
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final Peers peers;
  private final NodeId node;

  RemoteMaster(Peers peers, NodeId node) {
    this.peers = peers;
    this.node = node;
  }

  /** Makes this node's master answer the other nodes. */
  static void offer(Peers peers, Master local) {
    peers.answer(
        "installed", call -> local.installed(term(call), dpid(call)).thenApply(RuleWire::encode));
    peers.answer(
        "report", call -> local.report(term(call), dpid(call)).thenApply(RuleWire::encode));
    peers.answer(
        "apply",
        call ->
            local
                .apply(term(call), dpid(call), RuleWire.changes(call.path("changes")))
                .thenApply(done -> NullNode.getInstance()));
    peers.answer(
        "flow-counters",
        call ->
            local
                .flowCounters(term(call), dpid(call), call.path("table").asInt())
                .thenApply(Wire::encode));
    peers.answer("port-counters", call -> local.portCounters(dpid(call)).thenApply(Wire::encode));
    peers.answer(
        "carries",
        call ->
            local
                .carries(
                    NodeId.nodeId(call.path("sender").asText()),
                    Wire.switchPort(call.path("from")),
                    Wire.switchPort(call.path("to")),
                    call.path("bytes").asInt())
                .thenApply(Wire.array()::booleanNode));
    peers.answer(
        "emit",
        call ->
            local
                .emit(Wire.switchPort(call.path("port")), Peers.bytes(call.path("frame")))
                .thenApply(done -> NullNode.getInstance()));
  }

  @Override
  public CompletableFuture<SwitchRules> installed(long term, Dpid dpid) {
    return ask("installed", call(term, dpid)).thenApply(RuleWire::rules);
  }

  @Override
  public CompletableFuture<SwitchReport> report(long term, Dpid dpid) {
    return ask("report", call(term, dpid)).thenApply(RuleWire::report);
  }

  @Override
  public CompletableFuture<Void> apply(long term, Dpid dpid, Changes changes) {
    return ask("apply", call(term, dpid).set("changes", RuleWire.encode(changes)))
        .thenAccept(done -> {});
  }

  @Override
  public CompletableFuture<FlowCounters> flowCounters(long term, Dpid dpid, int table) {
    return ask("flow-counters", call(term, dpid).put("table", table)).thenApply(Wire::flowCounters);
  }

  @Override
  public CompletableFuture<PortCounters> portCounters(Dpid dpid) {
    return ask("port-counters", Peers.object().put("dpid", dpid.value()))
        .thenApply(Wire::portCounters);
  }

  @Override
  public CompletableFuture<Boolean> carries(
      NodeId sender, SwitchPort from, SwitchPort to, int payloadBytes) {
    ObjectNode call = Peers.object().put("sender", sender.id()).put("bytes", payloadBytes);
    call.set("from", Wire.encode(from));
    call.set("to", Wire.encode(to));
    return ask("carries", call).thenApply(JsonNode::asBoolean);
  }

  @Override
  public CompletableFuture<Void> emit(SwitchPort port, byte[] frame) {
    return ask("emit", Peers.object().put("frame", frame).set("port", Wire.encode(port)))
        .thenAccept(done -> {});
  }

  private CompletableFuture<JsonNode> ask(String subject, JsonNode call) {
    return peers.ask(node, subject, call, TIMEOUT);
  }

  private static ObjectNode call(long term, Dpid dpid) {
    return Peers.object().put("term", term).put("dpid", dpid.value());
  }

  private static long term(JsonNode call) {
    return call.path("term").asLong();
  }

  private static Dpid dpid(JsonNode call) {
    return Dpid.of(call.path("dpid").asLong());
  }
}
