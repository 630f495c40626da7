package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.StorageException;
import org.onosproject.store.service.TestStorageService;

class ReplicatedStoreTest {
  private final ConsistentMap<String, String> map =
      ReplicatedStore.mapIn(new TestStorageService()).get();
  private final Map<String, String> large = new HashMap<>();

  /** The call with this number is carried out, and then reported as timed out. */
  private int failingCall = -1;

  /** A new term begins after the call with this number. */
  private int deposingCall = -1;

  private int calls;

  ReplicatedStoreTest() {
    new Random(1).longs(25_000).forEach(n -> large.put("é" + n, Long.toHexString(n * n)));
  }

  @SuppressWarnings("unchecked")
  private ReplicatedStore store() {
    Object flaky =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ConsistentMap.class},
            (proxy, method, arguments) -> {
              Object result = method.invoke(map, arguments);
              if (calls == deposingCall) {
                beginTerm();
              }
              if (calls++ == failingCall) {
                throw new StorageException.Timeout();
              }
              return result;
            });
    return new ReplicatedStore(() -> (ConsistentMap<String, String>) flaky, Head.of(map).term());
  }

  @Test
  void recordsOfAnySizeOutliveTheStoreAndLeaveNothingBehind() throws IOException {
    store().write(large, Set.of());
    assertThat(map.size()).isGreaterThan(2);
    assertThat(store().load()).isEqualTo(large);

    store().write(Map.of("a", "1"), large.keySet());

    assertThat(store().load()).isEqualTo(Map.of("a", "1"));
    assertThat(map.size()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void aWriteThatFailsAtAnyStepIsWholeOrAbsentAndTheNextOneUndoesIt(int step) throws IOException {
    ReplicatedStore store = store();
    store.write(Map.of("a", "1"), Set.of());
    failingCall = calls + step;

    assertThatThrownBy(() -> store.write(Map.of("b", "2", "c", "3"), Set.of("a")))
        .isInstanceOf(IOException.class);

    assertThat(store().load().keySet()).isIn(Set.of("a"), Set.of("b", "c"));
    store.write(Map.of("d", "4"), Set.of());
    assertThat(store().load()).containsOnlyKeys("a", "d");
    assertThat(map.size()).isEqualTo(2);
  }

  @Test
  void aFormerLeaderCannotOverwriteItsSuccessor() throws IOException {
    ReplicatedStore former = store();
    former.write(Map.of("a", "1"), Set.of());
    beginTerm();
    Map<String, String> before = Map.copyOf(map.asJavaMap());

    assertThatThrownBy(() -> former.write(Map.of("c", "3"), Set.of()))
        .hasMessageContaining("another ONOS node");
    assertThat(Map.copyOf(map.asJavaMap())).isEqualTo(before);
    assertThat(store().load()).containsOnlyKeys("a");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void aLeaderThatIsDeposedInTheMiddleOfAWriteChangesNothing(int step) throws IOException {
    ReplicatedStore former = store();
    former.write(Map.of("a", "1"), Set.of());
    deposingCall = calls + step;

    assertThatThrownBy(() -> former.write(Map.of("c", "3"), Set.of()))
        .hasMessageContaining("another ONOS node");
    assertThat(store().load()).containsOnlyKeys("a");
  }

  @Test
  void aHeadThatNamesNoTermOpensWhole() throws IOException {
    store().write(large, Set.of());
    map.put(Head.KEY, String.join(" ", Head.of(map).pieces()));

    beginTerm();

    assertThat(store().load()).isEqualTo(large);
  }

  private void beginTerm() {
    Head head = Head.of(map);
    assertThat(head.swap(map, head.term() + 1, head.pieces())).isTrue();
  }

  @Test
  void damagedStateIsReportedAndKept() throws IOException {
    store().write(Map.of("a", "1"), Set.of());
    String piece = Head.of(map).pieces().get(0);
    map.put(piece, "damage");

    assertThatThrownBy(() -> store().load()).hasMessageContaining("is damaged");
    assertThatThrownBy(() -> store().write(Map.of("b", "2"), Set.of()))
        .hasMessageContaining("is damaged");
    assertThat(map.keySet()).containsOnly("head", piece);
  }
}
