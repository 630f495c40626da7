package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.StringJoiner;

/** A permanent flow entry. One with no action and no next table drops the packet. */
@AutoValue
public abstract class Flow {
  public abstract FlowKey key();

  /** The meter instruction, which runs before all others. */
  public abstract OptionalInt meter();

  /** The apply-actions instruction. */
  public abstract ImmutableList<Action> actions();

  /** The write-metadata instruction, which sets all 64 bits. */
  public abstract OptionalLong metadata();

  /** The goto-table instruction. */
  public abstract OptionalInt nextTable();

  public static Flow of(
      FlowKey key, List<Action> actions, OptionalLong metadata, OptionalInt nextTable) {
    return new AutoValue_Flow(
        key, OptionalInt.empty(), ImmutableList.copyOf(actions), metadata, nextTable);
  }

  public static Flow of(FlowKey key, List<Action> actions) {
    return of(key, actions, OptionalLong.empty(), OptionalInt.empty());
  }

  public final Flow writing(long metadata) {
    return new AutoValue_Flow(key(), meter(), actions(), OptionalLong.of(metadata), nextTable());
  }

  public final Flow thenTable(int table) {
    return new AutoValue_Flow(key(), meter(), actions(), metadata(), OptionalInt.of(table));
  }

  public final Flow meteredBy(int meter) {
    return new AutoValue_Flow(key(), OptionalInt.of(meter), actions(), metadata(), nextTable());
  }

  @Override
  public final String toString() {
    StringJoiner effects = new StringJoiner(",").setEmptyValue("drop");
    meter().ifPresent(id -> effects.add("meter:" + id));
    actions().forEach(action -> effects.add(action.toString()));
    metadata().ifPresent(value -> effects.add("write_metadata:0x" + Long.toHexString(value)));
    nextTable().ifPresent(table -> effects.add("goto_table:" + table));
    return key() + " -> " + effects;
  }
}
