package org.sidestep.engine.control.observe;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.reflect.Reflection;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.Networks;
import org.sidestep.engine.control.Dataplane;
import org.sidestep.engine.control.FakeNetwork;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.ManualScheduler;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Match;
import org.sidestep.engine.rules.SwitchRules;

/** Twenty switches of 5,000 rules, which the audits' pace allows one of in each tick. */
class AuditPaceTest {
  private static final Duration TICK = Duration.ofMillis(100);
  private static final SwitchRules MANY =
      SwitchRules.of(
          IntStream.range(0, 5000)
              .mapToObj(id -> Flow.of(FlowKey.of(1, 1, Match.of(Field.METADATA, id)), List.of()))
              .collect(toImmutableList()),
          List.of());

  private final FakeNetwork network = new FakeNetwork(Networks.ring(20));
  private final ManualScheduler scheduler = new ManualScheduler();
  private final Multiset<Dpid> reads = HashMultiset.create();
  private final LoopContext loop =
      new LoopContext(
          Reflection.newProxy(Dataplane.class, this::answer), scheduler, rediscover -> {});
  private final Installed installed = new Installed(loop);

  @BeforeEach
  void connect() {
    installed.follow(network.observe().switches());
    assertThat(readsIn(1, false))
        .as("switches that have just connected do not queue")
        .isEqualTo(20);
    reads.clear();
  }

  @Test
  void switchesTakeTurnsWhenTheirPeriodIsTooShortForAll() {
    readsIn(9, false);
    for (int tick = 0; tick < 60; tick++) {
      assertThat(readsIn(1, false)).isLessThanOrEqualTo(1);
    }
    assertThat(reads.elementSet()).hasSize(20).allMatch(dpid -> reads.count(dpid) >= 2);
  }

  @Test
  void updatesPutAuditsOffButNotForEver() {
    assertThat(readsIn(19, true)).isZero();
    assertThat(readsIn(5, true)).isPositive();
  }

  private int readsIn(int ticks, boolean updating) {
    int before = reads.size();
    for (int tick = 0; tick < ticks; tick++) {
      installed.read(Duration.ofSeconds(1), updating);
      scheduler.run(TICK);
      loop.tick();
    }
    return reads.size() - before;
  }

  private Object answer(Object proxy, Method method, Object[] arguments) {
    if (!method.getName().equals("installed")) {
      return CompletableFuture.completedFuture(null);
    }
    Dpid dpid = (Dpid) arguments[0];
    reads.add(dpid);
    return CompletableFuture.completedFuture(installed.rules().getOrDefault(dpid, MANY));
  }
}
