package org.sidestep.engine.pipeline;

import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.engine.rules.SwitchRules;

/**
 * The wanted rules of one switch, each flow with its stage. They are made in layers: routes, hosts,
 * edge policy and LSPs. A layer remembers what it was made from, and is made again only when that
 * has changed.
 */
final class SwitchProgram {
  static final SwitchProgram EMPTY =
      new SwitchProgram(null, List.of(), List.of(), List.of(), List.of(), List.of());

  private final @Nullable SwitchProgram below;
  private final List<Object> inputs;
  private final ImmutableList<Flow> flows;
  private final ImmutableList<Stage> stages;
  private final ImmutableList<Group> groups;
  private final ImmutableList<Meter> meters;

  /** Only the top layer is ever indexed. */
  private final Supplier<SwitchRules> rules = Suppliers.memoize(this::index);

  private SwitchProgram(
      @Nullable SwitchProgram below,
      List<Object> inputs,
      List<Flow> flows,
      List<Stage> stages,
      Collection<Group> groups,
      List<Meter> meters) {
    this.below = below;
    this.inputs = inputs;
    this.flows = ImmutableList.copyOf(flows);
    this.stages = ImmutableList.copyOf(stages);
    this.groups = ImmutableList.copyOf(groups);
    this.meters = ImmutableList.copyOf(meters);
  }

  /**
   * These rules with one more layer.
   *
   * @param inputs values that never change, and hold all that the layer depends on
   * @param earlier has the result already if it put a layer with equal inputs on this very one
   */
  SwitchProgram plus(List<Object> inputs, SwitchProgram earlier, Consumer<Layer> compiler) {
    for (SwitchProgram made = earlier; made != null; made = made.below) {
      if (equals(made.below) && inputs.equals(made.inputs)) {
        return made;
      }
    }
    Layer layer = new Layer(this);
    compiler.accept(layer);
    return new SwitchProgram(
        this, inputs, layer.flows, layer.stages, layer.groups.groups(), layer.meters);
  }

  /** These rules with each flow changed or left out, at the stage that it had. */
  SwitchProgram edited(Function<Flow, Optional<Flow>> edit) {
    List<Flow> kept = new ArrayList<>();
    List<Stage> keptStages = new ArrayList<>();
    forEachFlow(
        (flow, stage) ->
            edit.apply(flow)
                .ifPresent(
                    edited -> {
                      kept.add(edited);
                      keptStages.add(stage);
                    }));
    return new SwitchProgram(null, List.of(), kept, keptStages, groups, meters);
  }

  SwitchRules rules() {
    return rules.get();
  }

  void forEachFlow(BiConsumer<Flow, Stage> action) {
    for (int i = 0; i < flows.size(); i++) {
      action.accept(flows.get(i), stages.get(i));
    }
  }

  private SwitchRules index() {
    return SwitchRules.of(flows, groups, meters);
  }

  /** A switch's rules, to which more are being added. */
  static final class Layer {
    private final List<Flow> flows;
    private final List<Stage> stages;
    private final GroupTable groups;
    private final List<Meter> meters;
    private final Map<FlowKey, Integer> places = new HashMap<>();

    private Layer(SwitchProgram below) {
      flows = new ArrayList<>(below.flows);
      stages = new ArrayList<>(below.stages);
      groups = new GroupTable(below.groups);
      meters = new ArrayList<>(below.meters);
    }

    /** Adds a flow whose key is new. */
    void add(Phase phase, int rank, Flow flow) {
      flows.add(flow);
      stages.add(Stage.of(phase, rank));
    }

    /** Adds a flow, in place of any with its key that was put before. */
    void put(Phase phase, int rank, Flow flow) {
      Integer place = places.putIfAbsent(flow.key(), flows.size());
      if (place == null) {
        add(phase, rank, flow);
      } else {
        set(place, phase, rank, flow);
      }
    }

    /** Takes the place of the flow with the same key, which must be there. */
    void replace(Phase phase, int rank, Flow flow) {
      set(Iterables.indexOf(flows, old -> old.key().equals(flow.key())), phase, rank, flow);
    }

    boolean has(FlowKey key) {
      return Iterables.any(flows, flow -> flow.key().equals(key));
    }

    void add(Meter meter) {
      meters.add(meter);
    }

    GroupTable groups() {
      return groups;
    }

    private void set(int place, Phase phase, int rank, Flow flow) {
      flows.set(place, flow);
      stages.set(place, Stage.of(phase, rank));
    }
  }
}
