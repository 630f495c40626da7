package org.sidestep.engine.verify;

import static java.util.stream.Collectors.groupingBy;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;

/** The OpenFlow 1.3 pipeline of one switch. Safe for several threads. */
public final class SimulatedSwitch {
  /** Open vSwitch gives up on a deeper chain of groups, and so on a cycle of them. */
  private static final int MAX_GROUP_DEPTH = 64;

  /** Open vSwitch drops a packet that is given one more. */
  private static final int MAX_LABELS = 3;

  private final SwitchRules rules;
  private final @Nullable FlowTable[] tables;

  public SimulatedSwitch(SwitchRules rules) {
    this.rules = rules;
    Map<Integer, List<Flow>> byTable =
        rules.flows().values().stream().collect(groupingBy(flow -> flow.key().table()));
    tables = new FlowTable[byTable.keySet().stream().reduce(0, Math::max) + 1];
    byTable.forEach((table, flows) -> tables[table] = new FlowTable(flows));
  }

  /** Runs a packet. {@code portUp} is asked about just those ports that the result depends on. */
  public Hop process(SwitchPort in, Packet packet, IntPredicate portUp) {
    Run run = new Run(in, portUp);
    Packet current = packet;
    long metadata = 0;
    for (int table = 0; ; ) {
      Flow flow = lookUp(table, in.port(), metadata, current);
      if (flow == null
          || run.abandoned
          || (flow.meter().isPresent() && !rules.meters().containsKey(flow.meter().getAsInt()))) {
        break;
      }
      run.flows.add(flow);
      current = run.apply(flow.actions(), current, 0);
      metadata = flow.metadata().orElse(metadata);
      if (flow.nextTable().orElse(table) <= table) {
        break;
      }
      table = flow.nextTable().getAsInt();
    }
    return Hop.of(
        in,
        packet,
        run.flows.build(),
        ImmutableList.copyOf(run.groups.values()),
        run.outputs.build());
  }

  /** Whether the source address can decide the fate of a packet that comes in by such a port. */
  boolean readsSource(LongPredicate inPorts) {
    BitSet reachable = new BitSet();
    reachable.set(0);
    List<Flow> flows = new ArrayList<>(rules.flows().values());
    flows.sort(Comparator.comparingInt(flow -> flow.key().table()));
    for (Flow flow : flows) {
      Match match = flow.key().match();
      if (reachable.get(flow.key().table())
          && (!match.has(Field.IN_PORT) || inPorts.test(match.value(Field.IN_PORT)))) {
        if (match.has(Field.ETH_SRC)) {
          return true;
        }
        flow.nextTable().ifPresent(reachable::set);
      }
    }
    return false;
  }

  private @Nullable Flow lookUp(int table, int inPort, long metadata, Packet packet) {
    FlowTable flows = table < tables.length ? tables[table] : null;
    return flows == null
        ? null
        : flows.lookUp(
            field ->
                field == Field.IN_PORT
                    ? inPort
                    : field == Field.METADATA ? metadata : packet.header(field));
  }

  private final class Run {
    private final SwitchPort in;
    private final IntPredicate portUp;
    private final ImmutableList.Builder<Flow> flows = ImmutableList.builder();
    private final Map<Integer, Group> groups = new LinkedHashMap<>(2);
    private final ImmutableList.Builder<Hop.Output> outputs = ImmutableList.builder();
    private int queue;
    private boolean abandoned;

    Run(SwitchPort in, IntPredicate portUp) {
      this.in = in;
      this.portUp = portUp;
    }

    Packet apply(List<Action> actions, Packet packet, int depth) {
      Packet current = packet;
      for (Action action : actions) {
        switch (action.type()) {
          case OUTPUT:
            if (action.argument() != in.port() && SwitchPort.isUsable(action.argument())) {
              send(SwitchPort.of(in.dpid(), action.argument()), current);
            }
            break;
          case OUTPUT_IN_PORT:
            send(in, current);
            break;
          case OUTPUT_CONTROLLER:
            break;
          case SET_QUEUE:
            queue = action.argument();
            break;
          case GROUP:
            run(rules.groups().get(action.argument()), current, depth + 1);
            if (depth > 0) {
              // In a bucket's action set, a group overrides any output.
              return current;
            }
            break;
          default:
            current = current.edited(action);
            if (current.labels().size() > MAX_LABELS) {
              abandoned = true;
              return current;
            }
        }
      }
      return current;
    }

    private void run(@Nullable Group group, Packet packet, int depth) {
      abandoned |= depth > MAX_GROUP_DEPTH;
      if (group == null || abandoned) {
        return;
      }
      groups.put(group.id(), group);
      for (Bucket bucket : group.buckets()) {
        if (group.type() == Group.Type.ALL) {
          apply(bucket.actions(), packet, depth);
        } else if (bucket.watchPort().isPresent() && portUp.test(bucket.watchPort().getAsInt())) {
          apply(bucket.actions(), packet, depth);
          return;
        }
      }
    }

    private void send(SwitchPort port, Packet packet) {
      outputs.add(Hop.Output.of(port, packet, queue));
    }
  }
}
