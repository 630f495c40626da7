package org.sidestep.engine.verify;

import static java.util.stream.Collectors.groupingBy;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The OpenFlow 1.3 pipeline of one switch, within the limits of a {@link Datapath}. Safe for
 * several threads.
 */
public final class SimulatedSwitch {
  /** Open vSwitch gives up on a deeper chain of groups, and so on a cycle of them. */
  private static final int MAX_GROUP_DEPTH = 64;

  private static final FlowTable EMPTY = new FlowTable(List.of());

  /** Is told of each action that edits a packet, by its place in its list. */
  interface EditListener {
    void editing(Packet before, List<Action> actions, int index);
  }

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
    return process(in, packet, portUp, (before, actions, index) -> {});
  }

  Hop process(SwitchPort in, Packet packet, IntPredicate portUp, EditListener listener) {
    Run run = new Run(in, packet, portUp, listener);
    Packet current = packet;
    long metadata = 0;
    Optional<String> stop = Optional.empty();
    for (OptionalInt next = OptionalInt.of(0); next.isPresent(); ) {
      Flow flow = table(next.getAsInt()).lookUp(fields(in.port(), metadata, current));
      if (flow == null || !hasMeterOf(flow)) {
        stop =
            Optional.of(
                flow == null
                    ? "no flow of table " + next.getAsInt() + " matches"
                    : "the meter is missing for " + flow);
        break;
      }
      run.flows.add(flow);
      current = run.apply(flow.actions(), current, 0);
      metadata = flow.metadata().orElse(metadata);
      next = nextTable(flow);
    }
    Optional<String> refusal = run.datapath.refusal();
    ImmutableList<Hop.Output> outputs =
        refusal.isPresent() ? ImmutableList.of() : run.outputs.build();
    return Hop.of(
        in,
        packet,
        run.flows.build(),
        ImmutableList.copyOf(run.groups.values()),
        outputs,
        refusal.isPresent() || !outputs.isEmpty() ? refusal : stop);
  }

  FlowTable table(int number) {
    FlowTable table = number < tables.length ? tables[number] : null;
    return table == null ? EMPTY : table;
  }

  /** If not, the flow drops every packet. */
  boolean hasMeterOf(Flow flow) {
    return flow.meter().isEmpty() || rules.meters().containsKey(flow.meter().getAsInt());
  }

  /** A flow can lead only forwards. */
  static OptionalInt nextTable(Flow flow) {
    return flow.nextTable().orElse(0) > flow.key().table() ? flow.nextTable() : OptionalInt.empty();
  }

  /** All that a flow can match on. */
  static ToLongFunction<Field> fields(int inPort, long metadata, Packet packet) {
    return field ->
        field == Field.IN_PORT ? inPort : field == Field.METADATA ? metadata : packet.header(field);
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

  private final class Run {
    private final SwitchPort in;
    private final IntPredicate portUp;
    private final ImmutableList.Builder<Flow> flows = ImmutableList.builder();
    private final Map<Integer, Group> groups = new LinkedHashMap<>(2);
    private final ImmutableList.Builder<Hop.Output> outputs = ImmutableList.builder();
    private final EditListener listener;
    private final Datapath datapath;
    private int queue;
    private boolean abandoned;

    Run(SwitchPort in, Packet packet, IntPredicate portUp, EditListener listener) {
      this.in = in;
      this.portUp = portUp;
      this.listener = listener;
      datapath = new Datapath(packet);
    }

    Packet apply(List<Action> actions, Packet packet, int depth) {
      Packet current = packet;
      for (int i = 0; i < actions.size(); i++) {
        Action action = actions.get(i);
        if (depth > 0 && i + 1 < actions.size() && actions.get(i + 1).type() == action.type()) {
          // A bucket's action set holds only the last action of each type.
          continue;
        }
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
            listener.editing(current, actions, i);
            current = datapath.edit(current, action);
        }
      }
      return current;
    }

    private void run(@Nullable Group group, Packet packet, int depth) {
      if (depth > MAX_GROUP_DEPTH) {
        abandoned = true;
        datapath.refuse("its groups are chained more than " + MAX_GROUP_DEPTH + " deep");
      }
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
      datapath.commit(packet);
      outputs.add(Hop.Output.of(port, packet, queue));
    }
  }
}
