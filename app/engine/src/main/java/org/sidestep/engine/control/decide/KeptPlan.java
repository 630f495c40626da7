package org.sidestep.engine.control.decide;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Enums;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.plan.SavedPlan;
import org.sidestep.engine.store.Records;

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

  private final SavedPlan plan;
  private final Origin origin;
  private final ImmutableSet<String> inputs;

  /** {@code inputs} are those of {@link SearchInputs}, for a plan that was searched. */
  public KeptPlan(SavedPlan plan, Origin origin, Collection<String> inputs) {
    this.plan = plan;
    this.origin = origin;
    this.inputs = ImmutableSet.copyOf(inputs);
  }

  /** Reads a {@link #record}, and refuses any other text. */
  static KeptPlan parse(String record) {
    Optional<PlanRecord> stored;
    try {
      stored = Records.parse(record, "version", VERSION, PlanRecord.class);
    } catch (JsonProcessingException e) {
      throw new InvalidInputException("it is not whole JSON", e);
    }
    if (stored.isEmpty()) {
      throw new InvalidInputException(
          "it does not have format version " + VERSION + ", the only one that this Sidestep reads");
    }
    return new KeptPlan(
        SavedPlan.parse(Records.json(stored.get().plan)),
        Enums.parse(Origin.class, "origin", stored.get().origin),
        stored.get().inputs);
  }

  String record() {
    PlanRecord record = new PlanRecord();
    record.origin = origin.toString();
    record.inputs = inputs;
    record.plan = new RawValue(plan.text());
    return Records.json(record);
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

  /** The stored form, for Jackson. A member that is null reads as one that is missing. */
  @JsonPropertyOrder({"version", "origin", "inputs", "plan"})
  static final class PlanRecord {
    public int version = VERSION;

    @JsonSetter(nulls = Nulls.SKIP)
    public String origin = "";

    @JsonSetter(nulls = Nulls.SKIP, contentNulls = Nulls.SKIP)
    public Collection<String> inputs = List.of();

    /** What {@link SavedPlan} reads and writes. */
    public Object plan = "";
  }
}
