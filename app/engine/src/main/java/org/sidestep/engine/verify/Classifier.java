package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.verify.SelectiveFlows.Rivals;

/**
 * Finds the packets that a switch treats just as it treated one sample: those on which its flows
 * run the same actions, whichever flows those are. The sets are of packets as their hosts sent
 * them. A set may be too small, which costs another sample, but is never too large. For one thread.
 */
final class Classifier {
  private static final Action COPY = Action.outputController();
  private static final int MACS = 1;
  private static final int TAG = 2;
  private static final int PAYLOAD = 4;

  /** The open fields, for each sum of the three above. */
  private static final ImmutableList<Set<Field>> OPEN = openFields();

  private final HeaderSpace space;
  private final Bdd sets;
  private final Map<Choice, Map<Effect, Integer>> partitions = new HashMap<>();

  Classifier(HeaderSpace space) {
    this.space = space;
    this.sets = space.sets();
  }

  HeaderSpace space() {
    return space;
  }

  /** The packets whose flows do what this hop's did to a packet that a host had {@code sent}. */
  int alike(SimulatedSwitch at, Hop hop, Packet sent) {
    List<Action> actions = new ArrayList<>();
    hop.flows().forEach(flow -> actions.addAll(withoutCopies(flow.actions())));
    return new Search(at, hop.in().port(), sent, actions).from(0, 0, hop.packet(), 0);
  }

  /**
   * The packets for which an edit has the same result. That is all, unless it changes or copies
   * what the host sent, or the datapath could refuse it for some.
   */
  int editedAlike(Packet before, List<Action> actions, int index, Packet sent) {
    switch (actions.get(index).type()) {
      case PUSH_MPLS:
      case POP_MPLS:
      case SET_MPLS_LABEL:
        return space.typedLike(sent);
      default:
        return before.tags().equals(sent.tags()) && !pushesNewTag(actions, index)
            ? space.taggedLike(sent)
            : Bdd.ALL;
    }
  }

  private static boolean pushesNewTag(List<Action> actions, int index) {
    return index + 2 < actions.size()
        && actions.get(index).type() == Action.Type.PUSH_VLAN
        && actions.get(index + 1).type() == Action.Type.SET_VLAN_VID
        && actions.get(index + 2).type() == Action.Type.SET_VLAN_PCP;
  }

  private static List<Action> withoutCopies(List<Action> actions) {
    if (actions.isEmpty() || !actions.contains(COPY)) {
      return actions;
    }
    List<Action> others = new ArrayList<>(actions);
    others.removeIf(COPY::equals);
    return others;
  }

  private static ImmutableList<Set<Field>> openFields() {
    Set<Field> macs = EnumSet.of(Field.ETH_SRC, Field.ETH_DST);
    Set<Field> tag = EnumSet.of(Field.VLAN_VID, Field.VLAN_PCP, Field.NO_VLAN, Field.ANY_VLAN);
    ImmutableList.Builder<Set<Field>> all = ImmutableList.builder();
    for (int parts = 0; parts <= MACS + TAG + PAYLOAD; parts++) {
      Set<Field> open = EnumSet.complementOf(EnumSet.of(Field.IN_PORT, Field.METADATA));
      for (Field field : Field.values()) {
        int part = macs.contains(field) ? MACS : tag.contains(field) ? TAG : PAYLOAD;
        if ((parts & part) == 0) {
          open.remove(field);
        }
      }
      all.add(Sets.immutableEnumSet(open));
    }
    return all.build();
  }

  /** Follows every path through one switch's tables that keeps to a list of actions. */
  private final class Search {
    private final SimulatedSwitch at;
    private final int inPort;
    private final Packet sent;
    private final List<Action> actions;

    Search(SimulatedSwitch at, int inPort, Packet sent, List<Action> actions) {
      this.at = at;
      this.inPort = inPort;
      this.sent = sent;
      this.actions = actions;
    }

    /** The packets that, from this table on, run just the actions after the first {@code done}. */
    int from(int number, long metadata, Packet packet, int done) {
      FlowTable table = at.table(number);
      ToLongFunction<Field> fields = SimulatedSwitch.fields(inPort, metadata, packet);
      Effect own = effect(table.lookUp(fields));
      Set<Field> open = open(packet);
      List<Rivals> rivals = table.selective(open).rivalsFor(fields);
      if (rivals.isEmpty()) {
        return after(own, metadata, packet, done);
      }
      Flow fallback =
          table.lookUp(field -> open.contains(field) ? Packet.ABSENT : fields.applyAsLong(field));
      Choice choice =
          new AutoValue_Classifier_Choice(
              rivals, fallback == null ? -1 : FlowTable.rank(fallback), effect(fallback));
      Map<Effect, Integer> parts = partitions.computeIfAbsent(choice, key -> split(key, open));
      if (!own.equals(choice.fallback())) {
        // To compare each of many LSPs with all the others would take quadratic time.
        return sets.and(parts.getOrDefault(own, Bdd.NONE), after(own, metadata, packet, done));
      }
      int others = Bdd.NONE;
      for (Map.Entry<Effect, Integer> part : parts.entrySet()) {
        int alike = after(part.getKey(), metadata, packet, done);
        others = sets.or(others, sets.minus(part.getValue(), alike));
      }
      return sets.minus(Bdd.ALL, others);
    }

    private int after(Effect effect, long metadata, Packet packet, int done) {
      Packet current = packet;
      int next = done;
      for (Action action : effect.actions()) {
        if (next == actions.size() || !actions.get(next++).equals(action)) {
          return Bdd.NONE;
        }
        current = Packet.isEditedBy(action) ? current.edited(action) : current;
      }
      if (effect.nextTable().isEmpty()) {
        return next == actions.size() ? Bdd.ALL : Bdd.NONE;
      }
      return from(effect.nextTable().getAsInt(), effect.metadata().orElse(metadata), current, next);
    }

    /** A tag or a label of the network's hides what the host chose. */
    private Set<Field> open(Packet packet) {
      boolean payload =
          packet.labels().equals(sent.labels()) && packet.transport().equals(sent.transport());
      return OPEN.get(
          (space.hasMacs() ? MACS : 0)
              + (packet.tags().equals(sent.tags()) ? TAG : 0)
              + (payload ? PAYLOAD : 0));
    }

    /** Divides all packets by what the table does to them. */
    private Map<Effect, Integer> split(Choice choice, Set<Field> open) {
      List<Flow> flows = new ArrayList<>();
      choice.rivals().forEach(rivals -> flows.addAll(rivals.flows));
      flows.removeIf(flow -> FlowTable.rank(flow) < choice.fallbackRank());
      flows.sort(Comparator.comparingLong(FlowTable::rank).reversed());
      Map<Effect, Integer> parts = new LinkedHashMap<>();
      int left = Bdd.ALL;
      for (Flow flow : flows) {
        Match match = flow.key().match();
        Set<Field> headers = Sets.intersection(match.fields().keySet(), open);
        int matching = space.matching(match.project(headers, match::value));
        int taken = sets.and(left, matching);
        if (taken != Bdd.NONE) {
          parts.merge(effect(flow), taken, sets::or);
          left = sets.minus(left, matching);
        }
      }
      parts.merge(choice.fallback(), left, sets::or);
      return parts;
    }

    private Effect effect(@Nullable Flow flow) {
      if (flow == null || !at.hasMeterOf(flow)) {
        return new AutoValue_Classifier_Effect(
            List.of(), OptionalLong.empty(), OptionalInt.empty());
      }
      return new AutoValue_Classifier_Effect(
          withoutCopies(flow.actions()), flow.metadata(), SimulatedSwitch.nextTable(flow));
    }
  }

  /** What a flow does, but for copies to the controller. */
  @AutoValue
  @SuppressWarnings("AutoValueImmutableFields") // A copy for each look-up would cost too much.
  abstract static class Effect {
    abstract List<Action> actions();

    abstract OptionalLong metadata();

    abstract OptionalInt nextTable();
  }

  /** The flows between which the open fields decide, and what befalls a packet that fits none. */
  @AutoValue
  @SuppressWarnings("AutoValueImmutableFields") // Likewise.
  abstract static class Choice {
    abstract List<Rivals> rivals();

    abstract long fallbackRank();

    abstract Effect fallback();
  }
}
