package org.sidestep.onos.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.cluster.messaging.MessageSubject;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.store.UnavailableException;

/** Requests and answers in JSON, between the app's instances on the nodes of a cluster. */
public final class Peers implements AutoCloseable {
  /** The number is the version of the messages: instances that differ in it do not talk. */
  private static final String PREFIX = "sidestep-1-";

  private static final ObjectMapper JSON = new ObjectMapper();

  private final ClusterCommunicationService messages;
  private final NodeId local;
  private final Set<MessageSubject> subjects = ConcurrentHashMap.newKeySet();

  public Peers(ClusterCommunicationService messages, NodeId local) {
    this.messages = messages;
    this.local = local;
  }

  public static ObjectNode object() {
    return JSON.createObjectNode();
  }

  /** Reads JSON that the app itself has written. */
  public static JsonNode parse(byte[] json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The bytes that were put in a member. */
  public static byte[] bytes(JsonNode member) {
    return JSON.convertValue(member, byte[].class);
  }

  public NodeId local() {
    return local;
  }

  /**
   * Never blocks. It fails with the message of the other node's failure, or for want of a reply.
   */
  public CompletableFuture<JsonNode> ask(
      NodeId node, String subject, JsonNode request, Duration timeout) {
    return CompletableFuture.completedFuture(new MessageSubject(PREFIX + subject))
        .thenCompose(
            to -> messages.sendAndReceive(request, to, Peers::encode, Peers::parse, node, timeout))
        .handle(
            (reply, failure) -> {
              if (failure != null) {
                throw new UnavailableException(
                    "the ONOS node " + node + " does not answer", failure);
              } else if (reply.has("failure")) {
                throw new UnavailableException(reply.path("failure").asText());
              }
              return reply.path("result");
            });
  }

  /** Answers a subject until {@link #close}. The handler must not block. */
  public void answer(String subject, Function<JsonNode, CompletableFuture<JsonNode>> handler) {
    MessageSubject named = new MessageSubject(PREFIX + subject);
    subjects.add(named);
    messages.<JsonNode, JsonNode>addSubscriber(
        named,
        Peers::parse,
        request ->
            CompletableFuture.completedFuture(request)
                .thenCompose(handler)
                .handle(
                    (result, failure) ->
                        failure == null
                            ? object().<JsonNode>set("result", result)
                            : object().put("failure", Failures.describe(failure))),
        Peers::encode);
  }

  @Override
  public void close() {
    subjects.forEach(messages::removeSubscriber);
  }

  private static byte[] encode(JsonNode value) {
    try {
      return JSON.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
