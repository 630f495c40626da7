package org.sidestep.engine.pipeline;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Collections2;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.lsp.Edit;
import org.sidestep.engine.lsp.LspManager;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.Selector;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.store.Store;

/** A program that borrows from an earlier one is the one that a fresh start would compile. */
class RecompilingTest {
  @Property(tries = 12, seed = "5", shrinking = ShrinkingMode.OFF)
  void borrowingChangesNoRuleAndNoStage(@ForAll long seed) {
    Inputs inputs = new Inputs(new Random(seed), 7);
    Program earlier = Program.empty();
    for (int step = 0; step < 20; step++) {
      inputs.changeOne();
      earlier = inputs.compile(earlier);
      assertThat(UpdateOrder.steps(Map.of(), earlier))
          .isEqualTo(UpdateOrder.steps(Map.of(), inputs.compile(Program.empty())));
    }
  }

  @Test
  void anLspIsCompiledOnlyForItsOwnSwitches() {
    Inputs inputs = new Inputs(new Random(1), 30);
    inputs.addLsp();
    Program before = inputs.compile(Program.empty());
    inputs.addLsp();
    Program after = inputs.compile(before);
    Set<Dpid> remade =
        Maps.filterEntries(after.rules(), own -> own.getValue() != before.rules().get(own.getKey()))
            .keySet();
    assertThat(remade)
        .hasSizeBetween(2, 15)
        .isEqualTo(Maps.difference(before.rules(), after.rules()).entriesDiffering().keySet());
  }

  private static final class Inputs {
    private final Random random;
    private final LspManager manager = new LspManager(Store.inMemory(), state -> {}, line -> {});
    private Fabric fabric;
    private RoutingTables tables;
    private Map<Dpid, Integer> tags;
    private Detours detours = Detours.none();
    private int serial = 100;

    Inputs(Random random, int nodes) {
      this.random = random;
      fabric = Fabric.conventional(Networks.mesh(random, nodes));
      tables = Sbr.tables(fabric.network());
      tags = SwitchTags.of(fabric);
    }

    Program compile(Program earlier) {
      return Pipeline.compile(fabric, tables, tags, detours, earlier)
          .with(manager.state().lsps().values(), fabric, tags, earlier);
    }

    void changeOne() {
      serial++;
      Dpid dpid = fabric.dpid(random.nextInt(fabric.network().nodeCount()));
      switch (random.nextInt(8)) {
        case 0:
          SwitchPort port = SwitchPort.of(dpid, serial);
          rewire(Sets.union(fabric.edgePorts(), Set.of(port)), fabric.hosts());
          break;
        case 1:
          Host host = Host.of(Mac.of(serial), fabric.edgePorts().last(), List.of());
          rewire(fabric.edgePorts(), Sets.union(Set.copyOf(fabric.hosts()), Set.of(host)));
          break;
        case 2:
          rewire(
              Sets.filter(fabric.edgePorts(), edge -> !edge.dpid().equals(fabric.dpid(0))),
              Collections2.filter(
                  fabric.hosts(), old -> !old.location().dpid().equals(fabric.dpid(0))));
          break;
        case 3:
          tags = new HashMap<>(tags);
          tags.put(dpid, serial);
          break;
        case 4:
          tables = Sbr.tables(Networks.recosted(fabric.network(), random));
          break;
        case 5:
          Detours more = Networks.detours(fabric, tables, random);
          detours = Detours.of(2, Maps.filterKeys(more.slices(), dpid::equals));
          break;
        default:
          addLsp();
      }
    }

    /** Between any two switches but the first, which may lose its edge ports. */
    void addLsp() {
      List<Node> ends =
          new ArrayList<>(fabric.network().nodes().subList(1, fabric.network().nodeCount()));
      Collections.shuffle(ends, random);
      IpPrefix all = IpPrefix.all(false);
      Selector selector = Selector.of(all, all, Map.of(Field.IP_PROTO, ++serial));
      manager.review(fabric, LspSettings.builder().build(), Optional.empty(), Duration.ZERO);
      manager.edit(
          Edit.add(
              LspSpec.builder("lsp" + serial, selector)
                  .ingress(Optional.of(ends.get(0).id()))
                  .egress(Optional.of(ends.get(1).id()))
                  .protection(ProtectionLevel.NONE)
                  .build()),
          false);
    }

    private void rewire(Collection<SwitchPort> edgePorts, Collection<Host> hosts) {
      List<Integer> ports =
          IntStream.range(0, 2 * fabric.network().linkCount())
              .mapToObj(fabric::port)
              .collect(toImmutableList());
      fabric = new Fabric(fabric.network(), ports, edgePorts, hosts);
    }
  }
}
