package org.sidestep.onos.dataplane;

import static org.sidestep.onos.dataplane.Wire.array;
import static org.sidestep.onos.dataplane.Wire.each;
import static org.sidestep.onos.dataplane.Wire.list;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.sidestep.engine.control.SwitchReport;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/** Rules in the manner of {@link Wire}. */
final class RuleWire {
  private RuleWire() {}

  static JsonNode encode(Changes changes) {
    return array()
        .add(each(changes.putFlows(), RuleWire::encode))
        .add(each(changes.removeFlows(), RuleWire::encode))
        .add(each(changes.addGroups(), RuleWire::encode))
        .add(each(changes.modifyGroups(), RuleWire::encode))
        .add(each(changes.removeGroups(), RuleWire::encode))
        .add(each(changes.addMeters(), RuleWire::encode))
        .add(each(changes.modifyMeters(), RuleWire::encode))
        .add(each(changes.removeMeters(), RuleWire::encode));
  }

  static JsonNode encode(SwitchReport report) {
    return array().add(encode(report.rules())).add(Wire.lines(report.unreadable()));
  }

  static JsonNode encode(SwitchRules rules) {
    return array()
        .add(each(rules.flows().values(), RuleWire::encode))
        .add(each(rules.groups().values(), RuleWire::encode))
        .add(each(rules.meters().values(), RuleWire::encode));
  }

  static JsonNode encode(FlowKey key) {
    Match match = key.match();
    return array()
        .add(key.table())
        .add(key.priority())
        .add(
            each(
                match.fields().entrySet(),
                field ->
                    array()
                        .add(field.getKey().name())
                        .add(field.getValue())
                        .add(match.mask(field.getKey()))));
  }

  private static JsonNode encode(Flow flow) {
    ArrayNode parts = array().add(encode(flow.key())).add(each(flow.actions(), RuleWire::encode));
    flow.metadata().ifPresentOrElse(parts::add, parts::addNull);
    flow.nextTable().ifPresentOrElse(parts::add, parts::addNull);
    flow.meter().ifPresentOrElse(parts::add, parts::addNull);
    return parts;
  }

  private static JsonNode encode(Group group) {
    return array()
        .add(group.id())
        .add(group.type().name())
        .add(each(group.buckets(), RuleWire::encode));
  }

  private static JsonNode encode(Bucket bucket) {
    ArrayNode parts = array().add(each(bucket.actions(), RuleWire::encode));
    bucket.watchPort().ifPresentOrElse(parts::add, parts::addNull);
    return parts;
  }

  private static JsonNode encode(Action action) {
    return array().add(action.type().name()).add(action.argument());
  }

  private static JsonNode encode(Meter meter) {
    return array().add(meter.id()).add(meter.rate()).add(meter.burst()).add(meter.unit().name());
  }

  static Changes changes(JsonNode parts) {
    Changes.Builder changes = Changes.builder();
    list(parts.path(0), RuleWire::flow).forEach(changes::put);
    list(parts.path(1), RuleWire::flow).forEach(changes::remove);
    list(parts.path(2), RuleWire::group).forEach(changes::add);
    list(parts.path(3), RuleWire::group).forEach(changes::modify);
    list(parts.path(4), RuleWire::group).forEach(changes::remove);
    list(parts.path(5), RuleWire::meter).forEach(changes::add);
    list(parts.path(6), RuleWire::meter).forEach(changes::modify);
    list(parts.path(7), RuleWire::meter).forEach(changes::remove);
    return changes.build();
  }

  static SwitchReport report(JsonNode parts) {
    return SwitchReport.of(rules(parts.path(0)), list(parts.path(1), JsonNode::asText));
  }

  static SwitchRules rules(JsonNode parts) {
    return SwitchRules.of(
        list(parts.path(0), RuleWire::flow),
        list(parts.path(1), RuleWire::group),
        list(parts.path(2), RuleWire::meter));
  }

  static FlowKey key(JsonNode parts) {
    Match match = Match.any();
    for (JsonNode criterion : parts.path(2)) {
      Field field = Field.valueOf(criterion.path(0).asText());
      long value = criterion.path(1).asLong();
      long mask = criterion.path(2).asLong();
      match = mask == Match.EXACT ? match.and(field, value) : match.andBits(field, value, mask);
    }
    return FlowKey.of(parts.path(0).asInt(), parts.path(1).asInt(), match);
  }

  private static Flow flow(JsonNode parts) {
    Flow flow =
        Flow.of(
            key(parts.path(0)),
            list(parts.path(1), RuleWire::action),
            parts.hasNonNull(2) ? OptionalLong.of(parts.path(2).asLong()) : OptionalLong.empty(),
            optional(parts.path(3)));
    return parts.hasNonNull(4) ? flow.meteredBy(parts.path(4).asInt()) : flow;
  }

  private static Group group(JsonNode parts) {
    return Group.of(
        parts.path(0).asInt(),
        Group.Type.valueOf(parts.path(1).asText()),
        list(
            parts.path(2),
            bucket -> Bucket.of(optional(bucket.path(1)), list(bucket.path(0), RuleWire::action))));
  }

  private static Action action(JsonNode parts) {
    return Action.of(Action.Type.valueOf(parts.path(0).asText()), parts.path(1).asInt());
  }

  private static Meter meter(JsonNode parts) {
    Meter.Unit unit = Meter.Unit.valueOf(parts.path(3).asText(Meter.Unit.KILOBITS.name()));
    return Meter.of(parts.path(0).asInt(), unit, parts.path(1).asLong(), parts.path(2).asLong());
  }

  private static OptionalInt optional(JsonNode number) {
    return number.isNumber() ? OptionalInt.of(number.asInt()) : OptionalInt.empty();
  }
}
