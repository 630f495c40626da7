package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterConfig;
import org.projectfloodlight.openflow.protocol.OFMeterConfigStatsReply;
import org.projectfloodlight.openflow.protocol.OFMeterModCommand;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.sidestep.engine.rules.Meter;
import org.sidestep.openflow.Counters;
import org.sidestep.openflow.MeterCodec;

/** The meters of a switch whose master this node is. Its methods block, on one thread at a time. */
final class MeterTable {
  private final Exchanges exchanges;
  private final OFFactory factory;
  private final Function<CompletableFuture<List<OFMessage>>, List<OFMessage>> await;

  MeterTable(
      Exchanges exchanges,
      OFFactory factory,
      Function<CompletableFuture<List<OFMessage>>, List<OFMessage>> await) {
    this.exchanges = exchanges;
    this.factory = factory;
    this.await = await;
  }

  /** The ids of all meters. This is a poll: ONOS then restores those that the switch lacks. */
  Set<Integer> ids() {
    List<OFMessage> replies =
        ask(List.of(factory.buildMeterStatsRequest().setMeterId(MeterCodec.ALL).build()));
    return Exchanges.entries(replies, OFMeterStatsReply.class, OFMeterStatsReply::getEntries)
        .stream()
        .map(meter -> (int) meter.getMeterId())
        .collect(toImmutableSet());
  }

  /** The rates of all meters. ONOS cannot use the reply, and warns of each one in its log. */
  List<OFMeterConfig> configs() {
    List<OFMessage> replies =
        ask(List.of(factory.buildMeterConfigStatsRequest().setMeterId(MeterCodec.ALL).build()));
    return Exchanges.entries(
        replies, OFMeterConfigStatsReply.class, OFMeterConfigStatsReply::getEntries);
  }

  /** Returns the switch's objection, if it has one. */
  Optional<String> put(OFMeterModCommand verb, Meter meter) {
    return change(MeterCodec.put(factory, verb, meter));
  }

  Optional<String> remove(int id) {
    return change(MeterCodec.remove(factory, id));
  }

  /** A request for counters stands in for a barrier, whose reply ONOS would warn of. */
  private Optional<String> change(OFMessage change) {
    return Exchanges.refusal(ask(List.of(change, Counters.portRequest(factory))));
  }

  private List<OFMessage> ask(List<OFMessage> messages) {
    CompletableFuture<List<OFMessage>> replies = exchanges.ask(messages);
    try {
      return await.apply(replies);
    } finally {
      replies.cancel(false);
    }
  }
}
