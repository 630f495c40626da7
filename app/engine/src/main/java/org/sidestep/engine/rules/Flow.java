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

  /** The apply-actions instruction. */
  public abstract ImmutableList<Action> actions();

  /** The write-metadata instruction, which sets all 64 bits. */
  public abstract OptionalLong metadata();

  /** The goto-table instruction. */
  public abstract OptionalInt nextTable();

  public static Flow of(
      FlowKey key, List<Action> actions, OptionalLong metadata, OptionalInt nextTable) {
    return new AutoValue_Flow(key, ImmutableList.copyOf(actions), metadata, nextTable);
  }

  public static Flow of(FlowKey key, List<Action> actions) {
    return of(key, actions, OptionalLong.empty(), OptionalInt.empty());
  }

  public final Flow writing(long metadata) {
    return of(key(), actions(), OptionalLong.of(metadata), nextTable());
  }

  public final Flow thenTable(int table) {
    return of(key(), actions(), metadata(), OptionalInt.of(table));
  }

  @Override
  public final String toString() {
    StringJoiner effects = new StringJoiner(",").setEmptyValue("drop");
    actions().forEach(action -> effects.add(action.toString()));
    metadata().ifPresent(value -> effects.add("write_metadata:0x" + Long.toHexString(value)));
    nextTable().ifPresent(table -> effects.add("goto_table:" + table));
    return key() + " -> " + effects;
  }
}
