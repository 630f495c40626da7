package org.sidestep.onos.cluster;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.Module;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.reflect.Reflection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.store.cluster.messaging.ClusterCommunicationService;
import org.onosproject.store.cluster.messaging.MessageSubject;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.store.UnavailableException;

/**
 * Remote calls between the app's instances on the nodes of a cluster. A service is an interface
 * whose methods have distinct names and return a {@link CompletableFuture}. A request is the JSON
 * array of the arguments, and a reply that of the failure's message and the result.
 */
public final class Peers implements AutoCloseable {
  /** The number is the version of the messages: instances that differ in it do not talk. */
  private static final String PREFIX = "sidestep-2-";

  private final ClusterCommunicationService messages;
  private final NodeId local;
  private final ObjectMapper json;
  private final Set<MessageSubject> subjects = ConcurrentHashMap.newKeySet();

  /** {@code types} maps the arguments and results that Jackson cannot map by itself. */
  public Peers(ClusterCommunicationService messages, NodeId local, Module types) {
    this.messages = messages;
    this.local = local;
    json = new ObjectMapper().registerModule(types);
  }

  public NodeId local() {
    return local;
  }

  /**
   * Another node's service. Its calls never block. They fail with the message of that node's
   * failure, or for want of a reply.
   */
  public <T> T remote(Class<T> service, NodeId node, Duration timeout) {
    return Reflection.newProxy(
        service, (proxy, method, arguments) -> ask(node, method, arguments, timeout));
  }

  /** Answers the other nodes until {@link #close}. The methods must not block. */
  public <T> void offer(Class<T> service, T provider) {
    for (Method method : service.getDeclaredMethods()) {
      method.setAccessible(true);
      subjects.add(subject(method));
      messages.<byte[], byte[]>addSubscriber(
          subject(method),
          Function.identity(),
          request ->
              CompletableFuture.completedFuture(request)
                  .thenCompose(arguments -> invoke(provider, method, arguments))
                  .handle(
                      (result, failure) ->
                          write(failure == null ? null : Failures.describe(failure), result)),
          Function.identity());
    }
  }

  @Override
  public void close() {
    subjects.forEach(messages::removeSubscriber);
  }

  private CompletableFuture<Object> ask(
      NodeId node, Method method, Object[] arguments, Duration timeout) {
    Type result = ((ParameterizedType) method.getGenericReturnType()).getActualTypeArguments()[0];
    return CompletableFuture.completedFuture(subject(method))
        .thenCompose(
            to ->
                messages.sendAndReceive(
                    arguments,
                    to,
                    this::write,
                    bytes -> read(bytes, String.class, result),
                    node,
                    timeout))
        .handle(
            (reply, failure) -> {
              if (failure != null) {
                throw new UnavailableException(
                    "the ONOS node " + node + " does not answer", failure);
              } else if (reply[0] != null) {
                throw new UnavailableException((String) reply[0]);
              }
              return reply[1];
            });
  }

  private CompletableFuture<?> invoke(Object provider, Method method, byte[] request) {
    try {
      return (CompletableFuture<?>)
          method.invoke(provider, read(request, method.getGenericParameterTypes()));
    } catch (IllegalAccessException | InvocationTargetException e) {
      return CompletableFuture.failedFuture(requireNonNullElse(e.getCause(), e));
    }
  }

  private static MessageSubject subject(Method method) {
    return new MessageSubject(
        PREFIX + method.getDeclaringClass().getSimpleName() + "." + method.getName());
  }

  private byte[] write(@Nullable Object... values) {
    try {
      return json.writeValueAsBytes(values);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Object[] read(byte[] array, Type... types) {
    Object[] values = new Object[types.length];
    try (JsonParser parser = json.createParser(array)) {
      parser.nextToken();
      for (int i = 0; i < types.length; i++) {
        parser.nextToken();
        values[i] = json.readValue(parser, json.constructType(types[i]));
      }
      return values;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
