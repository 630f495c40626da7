package org.sidestep.onos.dataplane;

import java.net.ConnectException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.cluster.messaging.ClusterCommunicationServiceAdapter;
import org.onosproject.store.cluster.messaging.MessageSubject;

/** The messages between the nodes of a cluster, which pass as bytes and arrive at once. */
public final class FakeMessages {
  /** Nodes that neither send nor answer. */
  public final Set<NodeId> hung = ConcurrentHashMap.newKeySet();

  private final Map<List<Object>, Function<byte[], CompletableFuture<byte[]>>> subscribers =
      new ConcurrentHashMap<>();

  public boolean hasSubscribers() {
    return !subscribers.isEmpty();
  }

  public ClusterCommunicationService of(NodeId node) {
    return new ClusterCommunicationServiceAdapter() {
      @Override
      public <M, R> CompletableFuture<R> sendAndReceive(
          M message,
          MessageSubject subject,
          Function<M, byte[]> encoder,
          Function<byte[], R> decoder,
          NodeId to,
          Duration timeout) {
        if (hung.contains(node) || hung.contains(to)) {
          return new CompletableFuture<>();
        }
        return subscribers
            .getOrDefault(
                List.of(to, subject), any -> CompletableFuture.failedFuture(new ConnectException()))
            .apply(encoder.apply(message))
            .thenApply(decoder);
      }

      @Override
      public <M, R> void addSubscriber(
          MessageSubject subject,
          Function<byte[], M> decoder,
          Function<M, CompletableFuture<R>> handler,
          Function<R, byte[]> encoder) {
        subscribers.put(
            List.of(node, subject),
            bytes -> handler.apply(decoder.apply(bytes)).thenApply(encoder));
      }

      @Override
      public void removeSubscriber(MessageSubject subject) {
        subscribers.remove(List.of(node, subject));
      }
    };
  }
}
