package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.StorageException;
import org.onosproject.store.service.TestStorageService;
import org.sidestep.engine.store.UncertainWriteException;

class ReplicatedStoreTest {
  private final ConsistentMap<String, String> map =
      ReplicatedStore.mapIn(new TestStorageService()).get();
  private final Map<String, String> large = new HashMap<>();

  /** The call with this number is carried out, and then reported as timed out. */
  private int failingCall = -1;

  /** A new term begins after the call with this number. */
  private int deposingCall = -1;

  private int calls;

  /** Stands in for the next swap, which it is given to carry out. */
  private Swap nextSwap;

  private Callable<Object> lateSwap;
  private boolean unreachable;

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
              if (unreachable) {
                throw new StorageException.Timeout();
              } else if (nextSwap != null && method.getName().equals("replace")) {
                Swap swap = nextSwap;
                nextSwap = null;
                return swap.instead(() -> method.invoke(map, arguments));
              }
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
  @ValueSource(ints = {0, 1, 2})
  void aWriteThatFailsBeforeItsSwapIsNotMade(int step) throws IOException {
    ReplicatedStore store = store();
    store.write(Map.of("a", "1"), Set.of());
    failingCall = calls + step;

    assertThatThrownBy(() -> store.write(Map.of("b", "2", "c", "3"), Set.of("a")))
        .isExactlyInstanceOf(IOException.class);

    assertThat(store().load()).containsOnlyKeys("a");
    store.write(Map.of("d", "4"), Set.of());
    assertThat(store().load()).containsOnlyKeys("a", "d");
    assertThat(map.size()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSwapThatIsMadeCountsThoughItTimesOutOrIsSentTwice(boolean twice) throws IOException {
    ReplicatedStore store = storeWithOneRecord();
    nextSwap =
        swap -> {
          swap.call();
          return twice ? swap.call() : timeOut();
        };

    store.write(Map.of("b", "2"), Set.of());

    store.write(Map.of("c", "3"), Set.of());
    assertThat(store().load()).containsOnlyKeys("a", "b", "c");
  }

  @Test
  void aSwapThatIsReportedAsNotMadeCannotBeMadeLater() throws Exception {
    ReplicatedStore store = storeWithOneRecord();
    nextSwap =
        swap -> {
          lateSwap = swap;
          return timeOut();
        };

    assertThatThrownBy(() -> store.write(Map.of("b", "2"), Set.of()))
        .isExactlyInstanceOf(IOException.class);

    lateSwap.call();
    assertThat(store().load()).containsOnlyKeys("a");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whileTheStoreIsOutOfReachTheOutcomeIsUncertainAndTheNextReadDecidesIt(boolean madeFirst)
      throws Exception {
    ReplicatedStore store = storeWithOneRecord();
    nextSwap =
        swap -> {
          lateSwap = swap;
          unreachable = true;
          return timeOut();
        };
    assertThatThrownBy(() -> store.write(Map.of("b", "2"), Set.of()))
        .isInstanceOf(UncertainWriteException.class);
    assertThatThrownBy(store::load).isInstanceOf(IOException.class);
    assertThatThrownBy(() -> store.write(Map.of("c", "3"), Set.of()))
        .isExactlyInstanceOf(IOException.class);

    unreachable = false;
    if (madeFirst) {
      lateSwap.call();
    }
    Map<String, String> read = store.load();
    lateSwap.call();

    assertThat(read.keySet()).isEqualTo(madeFirst ? Set.of("a", "b") : Set.of("a"));
    assertThat(store().load()).isEqualTo(read);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSwapThatASuccessorHasLoadedIsNotDenied(boolean successorWrites) throws IOException {
    ReplicatedStore former = storeWithOneRecord();
    nextSwap =
        swap -> {
          swap.call();
          beginTerm();
          if (successorWrites) {
            store().write(Map.of("c", "3"), Set.of());
          }
          return timeOut();
        };

    if (successorWrites) {
      assertThatThrownBy(() -> former.write(Map.of("b", "2"), Set.of()))
          .isInstanceOf(UncertainWriteException.class);
    } else {
      former.write(Map.of("b", "2"), Set.of());
    }
    assertThat(store().load()).containsKeys("a", "b");
  }

  private ReplicatedStore storeWithOneRecord() throws IOException {
    ReplicatedStore store = store();
    store.write(Map.of("a", "1"), Set.of());
    return store;
  }

  private static Object timeOut() {
    throw new StorageException.Timeout();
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

  private interface Swap {
    Object instead(Callable<Object> swap) throws Exception;
  }
}
