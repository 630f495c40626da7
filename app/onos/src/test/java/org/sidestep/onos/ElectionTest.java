package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sidestep.onos.dataplane.FakeOnos.LOCAL;
import static org.sidestep.onos.dataplane.FakeOnos.OTHER;

import com.google.common.reflect.Reflection;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.StorageException;
import org.onosproject.store.service.Versioned;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.onos.dataplane.FakeOnos;

class ElectionTest {
  private final FakeCluster cluster = new FakeCluster();
  private final Election first = election(LOCAL);
  private final Election second = election(OTHER);
  private long now;

  @Test
  void oneNodeLeadsAndItsSuccessorHasALaterTerm() {
    assertThat(settle(first)).hasValue(1);
    assertThat(settle(second)).isEmpty();
    assertThat(second.otherLeader()).contains(LOCAL);

    cluster.candidates.remove(LOCAL);

    assertThat(settle(second)).hasValue(2);
    assertThat(settle(first)).isEmpty();
    assertThat(cluster.candidates).containsExactly(OTHER, LOCAL);
  }

  @Test
  void aNodeThatStillTakesItselfForTheLeaderIsFencedOffBeforeItsSuccessorActs() {
    assertThat(settle(first)).hasValue(1);
    cluster.deluded.add(LOCAL);
    cluster.candidates.remove(LOCAL);

    assertThat(second.review(() -> true)).isEmpty();
    assertThat(review(second)).hasValue(2);

    assertThat(first.isCurrent(1)).isFalse();
    assertThat(first.isCurrent(2)).isTrue();
    assertThat(settle(first)).isEmpty();
    assertThat(settle(second)).hasValue(2);
  }

  @Test
  void aStaleReadFromAStoreNodeThatIsCutOffConfirmsNoTerm() {
    settle(first);
    Versioned<String> stale = cluster.map.get(Head.KEY);
    @SuppressWarnings("unchecked")
    ConsistentMap<String, String> minority =
        Reflection.newProxy(
            ConsistentMap.class,
            (proxy, method, arguments) -> {
              if (method.getName().equals("get")) {
                return stale;
              }
              throw new StorageException.Timeout();
            });
    Election cutOff =
        new Election(
            cluster.leadership(LOCAL), FakeOnos.APP.name(), LOCAL, () -> minority, () -> now);

    assertThatThrownBy(() -> cutOff.require(1)).isInstanceOf(UnavailableException.class);
  }

  @Test
  void aNodeWithAStoreToItselfAsksOnceInEachTerm() {
    first.setAlone(true);
    settle(first);
    assertThat(first.isCurrent(1)).isTrue();

    cluster.map.clear();
    now += 10 * Election.LEASE.toNanos();

    assertThat(first.isCurrent(1)).isTrue();
    first.setAlone(false);
    assertThat(first.isCurrent(1)).isFalse();
  }

  @Test
  void aLoneNodeKeepsItsTermWhenOnosDropsItForAMoment() {
    settle(first);
    cluster.candidates.clear();

    assertThat(settle(first)).hasValue(1);
    assertThat(cluster.candidates).containsExactly(LOCAL);
  }

  @Test
  void aNodeThatIsNotWillingBeginsNoTerm() {
    first.review(() -> false);

    assertThat(first.review(() -> false)).isEmpty();
    assertThat(cluster.map.isEmpty()).isTrue();
  }

  private OptionalLong settle(Election election) {
    review(election);
    review(election);
    return review(election);
  }

  private OptionalLong review(Election election) {
    now += Election.LEASE.toNanos() + 1;
    return election.review(() -> true);
  }

  private Election election(NodeId node) {
    return new Election(
        cluster.leadership(node), FakeOnos.APP.name(), node, () -> cluster.map, () -> now);
  }
}
