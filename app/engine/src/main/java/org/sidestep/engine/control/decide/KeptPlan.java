package org.sidestep.engine.control.decide;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Streams;
import java.util.Set;
import org.sidestep.engine.model.Enums;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.plan.SavedPlan;

/** A plan that a controller holds, with where it came from. Each is equal only to itself. */
public final class KeptPlan {
  /** Who made a plan. */
  public enum Origin {
    /** The operator, from a file. */
    APPLIED,
    /** The operator, from a preview. */
    OPTIMIZED,
    /** The controller, by its scheme. */
    SEARCHED
  }

  private static final int VERSION = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final SavedPlan plan;
  private final Origin origin;
  private final ImmutableSet<String> inputs;

  /** {@code inputs} are those of {@link SearchInputs}, for a plan that was searched. */
  public KeptPlan(SavedPlan plan, Origin origin, Set<String> inputs) {
    this.plan = plan;
    this.origin = origin;
    this.inputs = ImmutableSet.copyOf(inputs);
  }

  /** Reads a {@link #record}, and refuses any other text. */
  static KeptPlan parse(String record) {
    JsonNode json;
    try {
      json = JSON.readTree(record);
    } catch (JsonProcessingException e) {
      throw new InvalidInputException("it is not whole JSON", e);
    }
    if (json.path("version").asInt() != VERSION) {
      throw new InvalidInputException(
          "it does not have format version " + VERSION + ", the only one that this Sidestep reads");
    }
    return new KeptPlan(
        SavedPlan.from(json.path("plan")),
        Enums.parse(Origin.class, "origin", json.path("origin").asText()),
        Streams.stream(json.path("inputs")).map(JsonNode::asText).collect(toImmutableSet()));
  }

  String record() {
    ObjectNode json =
        JSON.createObjectNode().put("version", VERSION).put("origin", origin.toString());
    inputs.forEach(json.putArray("inputs")::add);
    return json.putRawValue("plan", new RawValue(plan.text())).toString();
  }

  public SavedPlan plan() {
    return plan;
  }

  public Origin origin() {
    return origin;
  }

  ImmutableSet<String> inputs() {
    return inputs;
  }
}
