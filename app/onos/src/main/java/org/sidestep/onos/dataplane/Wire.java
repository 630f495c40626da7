package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.Module;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.onosproject.cluster.NodeId;
import org.sidestep.api.web.Document;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.discovery.ObservedPort;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.probe.PacketIn;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.SwitchRules;
import org.sidestep.engine.telemetry.FlowCounters;
import org.sidestep.engine.telemetry.PortCounters;

/** The engine's values as the nodes send them to each other: each value an array of its parts. */
public final class Wire {
  private Wire() {}

  /** Teaches Jackson every such value that a remote call takes or returns. */
  public static Module types() {
    SimpleModule types = new SimpleModule();
    add(types, NodeId.class, node -> new TextNode(node.id()), id -> NodeId.nodeId(id.asText()));
    add(types, Dpid.class, dpid -> new LongNode(dpid.value()), id -> Dpid.of(id.asLong()));
    add(types, SwitchPort.class, Wire::encode, Wire::switchPort);
    add(types, PacketIn.class, Wire::encode, Wire::packetIn);
    add(types, MasteredSwitches.class, Wire::encode, Wire::survey);
    add(types, FlowCounters.class, Wire::encode, Wire::flowCounters);
    add(types, PortCounters.class, Wire::encode, Wire::portCounters);
    add(types, Changes.class, RuleWire::encode, RuleWire::changes);
    add(types, SwitchRules.class, RuleWire::encode, RuleWire::rules);
    add(types, SwitchReport.class, RuleWire::encode, RuleWire::report);
    add(types, Document.class, Wire::encode, Wire::document);
    return types;
  }

  private static <T> void add(
      SimpleModule types, Class<T> type, Function<T, JsonNode> write, Function<JsonNode, T> read) {
    types.addSerializer(
        type,
        new JsonSerializer<T>() {
          @Override
          public void serialize(T value, JsonGenerator out, SerializerProvider provider)
              throws IOException {
            write.apply(value).serialize(out, provider);
          }
        });
    types.addDeserializer(
        type,
        new JsonDeserializer<T>() {
          @Override
          public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
            return read.apply(context.readTree(in));
          }
        });
  }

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

  private static JsonNode encode(SwitchPort port) {
    return array().add(port.dpid().value()).add(port.port());
  }

  private static JsonNode encode(Document document) {
    return array()
        .add(document.status())
        .add(pairs(document.headers(), TextNode::new, TextNode::new))
        .add(document.body());
  }

  private static JsonNode encode(PacketIn packet) {
    return array()
        .add(encode(packet.port()))
        .add(Base64.getEncoder().encodeToString(packet.bytes()));
  }

  private static JsonNode encode(MasteredSwitches survey) {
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

  private static JsonNode encode(FlowCounters counters) {
    return array()
        .add(counters.time().toNanos())
        .add(pairs(counters.bytes(), RuleWire::encode, JsonNodeFactory.instance::numberNode))
        .add(
            pairs(
                counters.meteredPackets(), RuleWire::encode, JsonNodeFactory.instance::numberNode));
  }

  private static JsonNode encode(PortCounters counters) {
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

  private static SwitchPort switchPort(JsonNode parts) {
    return SwitchPort.of(Dpid.of(parts.path(0).asLong()), parts.path(1).asInt());
  }

  private static Document document(JsonNode parts) {
    return Document.of(
        parts.path(0).asInt(),
        map(parts.path(1), JsonNode::asText, JsonNode::asText),
        parts.path(2).asText());
  }

  private static PacketIn packetIn(JsonNode parts) {
    return new PacketIn(
        switchPort(parts.path(0)), Base64.getDecoder().decode(parts.path(1).asText()));
  }

  private static MasteredSwitches survey(JsonNode parts) {
    return MasteredSwitches.of(
        list(parts.path(0), Wire::observed), list(parts.path(1), JsonNode::asText));
  }

  private static FlowCounters flowCounters(JsonNode parts) {
    return FlowCounters.of(
        Duration.ofNanos(parts.path(0).asLong()),
        map(parts.path(1), RuleWire::key, JsonNode::asLong),
        map(parts.path(2), RuleWire::key, JsonNode::asLong));
  }

  private static PortCounters portCounters(JsonNode parts) {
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
