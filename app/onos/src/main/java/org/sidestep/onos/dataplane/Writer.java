package org.sidestep.onos.dataplane;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.onosproject.net.flow.FlowRule;
import org.sidestep.engine.rules.Changes;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.openflow.Modification;
import org.sidestep.openflow.SwitchException;

/** Applies one step of an update to a switch, and has ONOS record it. */
final class Writer {
  private final Connection connection;
  private final Stores stores;
  private final Changes changes;
  private final Map<FlowKey, FlowRule> rules = new HashMap<>();

  private Writer(Connection connection, Changes changes) {
    this.connection = connection;
    this.changes = changes;
    stores = connection.stores();
    changes.putFlows().forEach(flow -> rules.put(flow.key(), stores.rule(flow)));
  }

  /** Blocks until the switch has confirmed the changes. */
  static void apply(Connection connection, Changes changes) {
    connection.polls().change(new Writer(connection, changes)::apply);
  }

  private void apply() {
    try {
      stores.recordAhead(
          ImmutableList.copyOf(Iterables.concat(changes.addGroups(), changes.modifyGroups())),
          ImmutableList.copyOf(Iterables.concat(changes.addMeters(), changes.modifyMeters())));
      send(changes, true);
    } catch (RuntimeException e) {
      // Left as they are, the stores would make ONOS undo the part that was taken, or send the
      // rest again and again.
      stores.setTrusted(false);
      try {
        Audit.settle(connection, changes.addGroups());
      } catch (RuntimeException next) {
        e.addSuppressed(next);
      }
      throw e;
    }
    if (!rules.isEmpty()) {
      connection.setServed(true);
    }
    stores.recordFlows(
        rules.values(),
        changes.removeFlows().stream().map(stores::rule).collect(toImmutableList()));
    stores.forget(changes.removeGroups(), changes.removeMeters());
  }

  private void send(Changes step, boolean mayExist) {
    List<Modification> messages = Modification.of(step, this::cookie);
    Map<Integer, String> errors =
        connection.write(Lists.transform(messages, Modification::message));
    for (Map.Entry<Integer, String> error : errors.entrySet()) {
      if (!mayExist || !error.getValue().endsWith("_EXISTS")) {
        throw new SwitchException(
            "the switch rejected "
                + messages.get(error.getKey()).subject()
                + ": "
                + error.getValue());
      }
    }
    if (!errors.isEmpty()) {
      // ONOS has restored a group or a meter meanwhile, or the switch has kept one that it forgot.
      Changes.Builder again = Changes.builder();
      step.addGroups().forEach(again::modify);
      step.addMeters().forEach(again::modify);
      send(again.build(), false);
    }
  }

  /** ONOS knows a flow by the id that it has in its cookie. */
  private long cookie(Flow flow) {
    return requireNonNull(rules.get(flow.key())).id().value();
  }
}
