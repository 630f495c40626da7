package org.sidestep.engine.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.Networks;
import org.sidestep.engine.balance.Balanced;
import org.sidestep.engine.balance.Monitor;
import org.sidestep.engine.balance.Problem;
import org.sidestep.engine.balance.Problems;
import org.sidestep.engine.balance.SearchSettings;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Failure;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.pipeline.Pipeline;
import org.sidestep.engine.sbr.Sbr;
import org.sidestep.engine.verify.SimulatedNetwork;
import org.sidestep.engine.verify.Verifier;

class SavedPlanTest {
  private static final Fabric RING = Fabric.conventional(Networks.ring(4));
  private static final SavedPlan RING_PLAN = SavedPlan.of(RING, Sbr.tables(RING.network()), "sbr");

  private static RoutingTables balanced(Problem problem) {
    SearchSettings brief = SearchSettings.builder().effort(0.002).stretch(5).build();
    return Balanced.solve(problem, brief, Monitor.NONE).tables();
  }

  private static SavedPlan saved(Fabric fabric, RoutingTables tables) {
    return SavedPlan.parse(SavedPlan.of(fabric, tables, "balanced").text());
  }

  /** As a controller might see the fabric: in another order, under other names, or in part. */
  private static Fabric seen(
      Fabric fabric, Random random, UnaryOperator<String> name, Predicate<String> present) {
    Network shuffled = Problems.shuffled(fabric.network(), random);
    Network.Builder network = Network.builder();
    shuffled.nodes().stream()
        .filter(node -> present.test(node.id()))
        .forEach(node -> network.add(node.toBuilder().id(name.apply(node.id())).build()));
    List<Integer> ports = new ArrayList<>();
    for (Link link : shuffled.links()) {
      if (present.test(link.id()) && present.test(link.source()) && present.test(link.target())) {
        int position = fabric.network().linkIndex(link.id());
        int arc = 2 * position + (fabric.network().links().get(position).equals(link) ? 0 : 1);
        ports.addAll(List.of(fabric.port(arc), fabric.port(Network.reverse(arc))));
        network.add(
            link.toBuilder()
                .id(name.apply(link.id()))
                .source(name.apply(link.source()))
                .target(name.apply(link.target()))
                .build());
      }
    }
    return new Fabric(network.build(), ports, List.of(), List.of());
  }

  @Test
  void aPlanGivesItsOwnPathsInEveryStateWhateverTheOrderAndTheNames() {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(7919L * seed);
      Problem problem = Problems.random(random, 9);
      Fabric fabric = Fabric.conventional(problem.network());
      RoutingTables tables = balanced(problem);
      SavedPlan plan = saved(fabric, tables);
      assertThat(plan.text()).isEqualTo(SavedPlan.of(fabric, tables, "balanced").text());
      Set<String> paths = Problems.paths(tables);
      Network file = Problems.shuffled(problem.network(), random);
      assertThat(Problems.paths(plan.tablesFor(file, plan.protection()))).isEqualTo(paths);
      Fabric live = seen(fabric, random, id -> "_" + id, id -> true);
      assertThat(plan.differenceFrom(live)).isEmpty();
      assertThat(Problems.paths(plan.adaptedTo(live)).toString().replace("_", ""))
          .isEqualTo(paths.toString());
    }
  }

  @Test
  void anyOtherNetworkGetsProtectedTablesThatKeepEachPathThatIsWhole() {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(7919L * seed);
      Problem whole = Problems.random(random, 12);
      Fabric fabric = Fabric.conventional(whole.network());
      int salt = seed;
      Fabric planned = seen(fabric, random, id -> id, id -> (id + salt).hashCode() % 7 != 0);
      Fabric live = seen(fabric, random, id -> id, id -> (salt + id).hashCode() % 8 != 0);
      RoutingTables tables = balanced(Problems.uniform(planned.network(), whole.protection()));
      RoutingTables adapted = saved(planned, tables).adaptedTo(live);
      Problems.assertProtected(adapted, whole.protection());
      assertThat(saved(live, adapted).differenceFrom(live)).isEmpty();
      Network before = planned.network();
      for (int pair = 0; pair < before.nodeCount() * before.nodeCount(); pair++) {
        int from = pair / before.nodeCount();
        int to = pair % before.nodeCount();
        List<String> path = links(tables, from, to);
        if (!path.isEmpty() && path.stream().allMatch(id -> live.network().linkIndex(id) >= 0)) {
          assertThat(links(adapted, live.node(planned.dpid(from)), live.node(planned.dpid(to))))
              .isEqualTo(path);
        }
      }
    }
  }

  private static List<String> links(RoutingTables tables, int from, int to) {
    List<String> ids = new ArrayList<>();
    tables
        .primaryPath(from, to)
        .forEach(arc -> ids.add(tables.network().links().get(arc / 2).id()));
    return ids;
  }

  /** That holds the loads down whatever the demands are. */
  @Test
  void withOneLinkGoneEachPathIsAPartOfItsWayDuringThatFailure() {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(7919L * seed);
      Problem problem = Problems.random(random, Networks.random(random, 12), Protection.LINK);
      Fabric fabric = Fabric.conventional(problem.network());
      RoutingTables tables = balanced(problem);
      SavedPlan plan = saved(fabric, tables);
      int nodes = fabric.network().nodeCount();
      for (Failure failure : problem.failures()) {
        Fabric live = Networks.without(fabric, failure.name());
        RoutingTables adapted = plan.adaptedTo(live);
        for (int pair = 0; pair < nodes * nodes; pair++) {
          List<Object> during = new ArrayList<>();
          tables.follow(pair / nodes, pair % nodes, failure, arc -> during.add(fabric.start(arc)));
          assertThat(adapted.primaryPath(pair / nodes, pair % nodes))
              .allMatch(arc -> during.contains(live.start(arc)));
        }
      }
    }
  }

  @Test
  void theRulesOfAdaptedTablesPassTheVerifier() {
    Fabric fabric = Fabric.conventional(Problems.nsfnet());
    SavedPlan plan = saved(fabric, balanced(Problems.uniform(fabric.network(), Protection.LINK)));
    for (Fabric live : List.of(fabric, Networks.without(fabric, "l10"))) {
      SimulatedNetwork rules =
          new SimulatedNetwork(
              live, Pipeline.compile(live, plan.adaptedTo(live)).rules(), Set.of());
      assertThat(Verifier.verify(rules, Protection.LINK, 1).ok()).isTrue();
    }
  }

  @Test
  void anotherTopologyIsRefusedWithTheFirstDifference() {
    assertThatThrownBy(() -> RING_PLAN.tablesFor(Networks.ring(3), Protection.LINK))
        .hasMessage("the plan is for another topology: the plan's node 'n3' is missing");
    assertThatThrownBy(() -> RING_PLAN.tablesFor(Networks.ring(5), Protection.LINK))
        .hasMessageEndingWith("node 'n4' is not in the plan");
    Network doubled = Networks.of(4, 0, 1, 1, 2, 2, 3, 3, 0, 1, 0);
    assertThatThrownBy(() -> RING_PLAN.tablesFor(doubled, Protection.LINK))
        .hasMessageEndingWith("link 'l4' between 'n1' and 'n0' is not in the plan");
    assertThat(RING_PLAN.differenceFrom(Networks.without(RING, "l1")))
        .isEqualTo(Optional.of("the plan's link 'l1' between 'n1' and 'n2' is missing"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "sidestep-plan | other | it is not a saved plan",
        "\"version\": 1 | \"version\": 2 | version: this Sidestep reads plans of version 1, not 2",
        "\"link\" | \"pop\" | protect: 'pop' is no protection",
        "\"scheme\" | \"protect\" | Duplicate field 'protect'",
        "\"tables\": [ | \"tables\": [[ | line 24, column 2: not valid JSON",
        "{\"id\":\"n1\" | {\"id\":\"n0\" | nodes[1]: node id 'n0' is used twice",
        "0000000000000003 | x | nodes[2]: 'x' is not a datapath id",
        "\"target\":\"n3\" | \"target\":\"n9\" | links[2]: link 'l2' names unknown node 'n9'",
        "\"sourcePort\":3 | \"sourcePort\":2 | links[1]: port 2 of 'n1' is used twice",
        "\"destination\":\"n1\" | \"destination\":\"n2\" | tables[1]: destination must be 'n1'",
        "[null,0,1,3] | [null,0,1] | tables[0]: primary must be an array with one element per node",
        "[null,0,1,3] | [null,1,1,3] | tables[0]: primary[1], the entry of 'n1' for 'n0', leads round a loop",
        "[null,0,1,3] | [null,0,0,3] | primary[2], the entry of 'n2' for 'n0', is link 'l0', which is not at",
        "[null,0,1,3] | [null,0,1,4] | must be the position of a link, not 4",
        "[null,0,1,3] | [null,0,null,3] | primary[2], the entry of 'n2' for 'n0', is missing",
        "[null,0,1,3] | [0,0,1,3] | primary[0], the entry of 'n0' for 'n0', must be null",
        "[null,1,2,2] | [null,1,1,2] | backup[1], the entry of 'n1' for 'n0', does not get round",
        "[null,1,2,2] | [null,1,2,3] | backup[3], the entry of 'n3' for 'n0', does not get round",
        "[null,1,2,2] | [null,1,2,null] | is missing, although there is another way",
      })
  void damageIsRefusedWithThePlaceAndTheCause(String sound, String damaged, String message) {
    assertThatThrownBy(() -> SavedPlan.parse(RING_PLAN.text().replace(sound, damaged)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("\n");
  }

  @Test
  void anyOtherDamageIsRefusedOrLeavesValidTables() {
    Fabric fabric = Fabric.conventional(Networks.of(5, 0, 1, 1, 2, 2, 0, 2, 3, 3, 0, 0, 1, 3, 4));
    String text = SavedPlan.of(fabric, Sbr.tables(fabric.network()), "sbr").text();
    Random random = new Random(1);
    int accepted = 0;
    for (int i = 0; i < 3000; i++) {
      char[] damaged = text.toCharArray();
      damaged[random.nextInt(damaged.length)] = "0123456-[\",".charAt(random.nextInt(11));
      try {
        Problems.assertProtected(SavedPlan.parse(new String(damaged)).tables, Protection.LINK);
        accepted++;
      } catch (InvalidInputException e) {
        assertThat(e).hasMessageNotContainingAny("\n", "Source:");
      }
    }
    assertThat(accepted).isBetween(10, 1000);
    for (String other :
        List.of("", "[]", "null", "[".repeat(100_000), text + text, text.substring(0, 300))) {
      assertThatThrownBy(() -> SavedPlan.parse(other)).isInstanceOf(InvalidInputException.class);
    }
  }
}
