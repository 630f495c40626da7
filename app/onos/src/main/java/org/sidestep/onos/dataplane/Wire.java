package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.Streams;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/** Surveys and counters as the nodes send them to each other: each value an array of its parts. */
final class Wire {
  private Wire() {}

  static ArrayNode array() {
    return JsonNodeFactory.instance.arrayNode();
  }

  static <T> ArrayNode each(Iterable<T> values, Function<T, JsonNode> encoder) {
    ArrayNode array = array();
    values.forEach(value -> array.add(encoder.apply(value)));
    return array;
  }

  static <T> List<T> list(JsonNode array, Function<JsonNode, T> decoder) {
    return Streams.stream(array).map(decoder).collect(toImmutableList());
  }

  static ArrayNode lines(List<String> lines) {
    return each(lines, JsonNodeFactory.instance::textNode);
  }

  static JsonNode encode(SwitchPort port) {
    return array().add(port.dpid().value()).add(port.port());
  }

  static JsonNode encode(MasteredSwitches survey) {
    return array().add(each(survey.switches(), Wire::encode)).add(lines(survey.problems()));
  }

  private static JsonNode encode(ObservedSwitch observed) {
    return array()
        .add(observed.dpid().value())
        .add(observed.connection())
        .add(each(observed.ports(), Wire::encode));
  }

  private static JsonNode encode(ObservedPort port) {
    ArrayNode parts = array().add(port.number()).add(port.up());
    port.mac().ifPresentOrElse(mac -> parts.add(mac.value()), parts::addNull);
    port.speed().ifPresentOrElse(speed -> parts.add(speed.bitsPerSecond()), parts::addNull);
    return parts.add(port.name());
  }

  static JsonNode encode(FlowCounters counters) {
    return array()
        .add(counters.time().toNanos())
        .add(pairs(counters.bytes(), RuleWire::encode, JsonNodeFactory.instance::numberNode))
        .add(
            pairs(
                counters.meteredPackets(), RuleWire::encode, JsonNodeFactory.instance::numberNode));
  }

  static JsonNode encode(PortCounters counters) {
    return array()
        .add(counters.time().toNanos())
        .add(pairs(counters.ports(), JsonNodeFactory.instance::numberNode, Wire::encode));
  }

  private static JsonNode encode(PortCounters.Port port) {
    return array()
        .add(port.receivedBytes())
        .add(encode(port.sent()))
        .add(pairs(port.queues(), JsonNodeFactory.instance::numberNode, Wire::encode));
  }

  private static JsonNode encode(PortCounters.Sent sent) {
    return array().add(sent.bytes()).add(sent.packets()).add(sent.droppedPackets());
  }

  static SwitchPort switchPort(JsonNode parts) {
    return SwitchPort.of(Dpid.of(parts.path(0).asLong()), parts.path(1).asInt());
  }

  static MasteredSwitches survey(JsonNode parts) {
    return MasteredSwitches.of(
        list(parts.path(0), Wire::observed), list(parts.path(1), JsonNode::asText));
  }

  static FlowCounters flowCounters(JsonNode parts) {
    return FlowCounters.of(
        Duration.ofNanos(parts.path(0).asLong()),
        map(parts.path(1), RuleWire::key, JsonNode::asLong),
        map(parts.path(2), RuleWire::key, JsonNode::asLong));
  }

  static PortCounters portCounters(JsonNode parts) {
    return PortCounters.of(
        Duration.ofNanos(parts.path(0).asLong()), map(parts.path(1), JsonNode::asInt, Wire::port));
  }

  private static ObservedSwitch observed(JsonNode parts) {
    return ObservedSwitch.of(
        Dpid.of(parts.path(0).asLong()),
        parts.path(1).asLong(),
        list(parts.path(2), Wire::observedPort));
  }

  private static ObservedPort observedPort(JsonNode parts) {
    return ObservedPort.of(
            parts.path(0).asInt(),
            parts.path(1).asBoolean(),
            Optional.of(parts.path(2)).filter(JsonNode::isNumber).map(mac -> Mac.of(mac.asLong())),
            Optional.of(parts.path(3))
                .filter(JsonNode::isNumber)
                .map(speed -> Bandwidth.ofBitsPerSecond(speed.asDouble())))
        .named(parts.path(4).asText());
  }

  private static PortCounters.Port port(JsonNode parts) {
    return PortCounters.Port.of(
        parts.path(0).asLong(),
        sent(parts.path(1)),
        map(parts.path(2), JsonNode::asInt, Wire::sent));
  }

  private static PortCounters.Sent sent(JsonNode parts) {
    return PortCounters.Sent.of(
        parts.path(0).asLong(), parts.path(1).asLong(), parts.path(2).asLong());
  }

  private static <K, V> ArrayNode pairs(
      Map<K, V> map, Function<K, JsonNode> key, Function<V, JsonNode> value) {
    return each(
        map.entrySet(),
        entry -> array().add(key.apply(entry.getKey())).add(value.apply(entry.getValue())));
  }

  private static <K, V> Map<K, V> map(
      JsonNode pairs, Function<JsonNode, K> key, Function<JsonNode, V> value) {
    Map<K, V> map = new LinkedHashMap<>();
    pairs.forEach(pair -> map.put(key.apply(pair.path(0)), value.apply(pair.path(1))));
    return map;
  }
}
