package org.sidestep.onos;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.net.HttpHeaders;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.onosproject.cluster.NodeId;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.answer.Json;
import org.sidestep.api.web.Document;
import org.sidestep.api.web.Site;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.store.UnavailableException;
import org.sidestep.onos.cluster.Peers;

/** Answers the operator on any node: from the engine if it runs here, and else by the leader. */
final class RequestForwarder implements SidestepService, AutoCloseable {
  private static final Duration LONGEST_REQUEST = Duration.ofMinutes(10);
  private static final Duration SLICE = Duration.ofMillis(100);
  private static final Duration CONFIRMATION = Duration.ofSeconds(8);
  private static final String CHANGING = "Sidestep is starting, stopping or changing its leader";
  private static final int UNAVAILABLE = 503;

  private final Peers peers;
  private final Election election;
  private final Supplier<Optional<Engine>> term;
  private final Supplier<Iterable<String>> problems;
  private final Site site;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setNameFormat("sidestep-request-%d").setDaemon(true).build());

  /** {@code problems} are those that the status is to show beside the engine's. */
  RequestForwarder(
      Peers peers,
      Election election,
      Supplier<Optional<Engine>> term,
      Supplier<Iterable<String>> problems) {
    this.peers = peers;
    this.election = election;
    this.term = term;
    this.problems = problems;
    site = new Site(route -> handleHere("GET", route, Map.of(), ""), () -> running().controller());
  }

  /** Starts to answer the other nodes. What they pass on is never passed on again. */
  void open() {
    peers.offer(
        Leader.class,
        (method, route, parameters, body) ->
            CompletableFuture.supplyAsync(
                () -> serveHere(method, route, parameters, body), threads));
  }

  @Override
  public Api.Reply handle(
      String method, String route, Map<String, List<String>> parameters, String body) {
    return forward(method, route, parameters, body.getBytes(UTF_8))
        .map(RequestForwarder::reply)
        .orElseGet(() -> handleHere(method, route, parameters, body));
  }

  @Override
  public Document serve(
      String method, String route, Map<String, List<String>> parameters, byte[] body) {
    return forward(method, route, parameters, body)
        .orElseGet(() -> serveHere(method, route, parameters, body));
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private Document serveHere(
      String method, String route, Map<String, List<String>> parameters, byte[] body) {
    return site.answer(method, route, parameters)
        .orElseGet(
            () ->
                Document.of(
                    HttpGuard.withText(body, text -> handleHere(method, route, parameters, text))));
  }

  private Api.Reply handleHere(
      String method, String route, Map<String, List<String>> parameters, String body) {
    try {
      Engine current = running();
      return current
          .api()
          .withProblems(() -> Iterables.concat(problems.get(), current.problems()))
          .handle(method, route, parameters, body);
    } catch (UnavailableException e) {
      return Api.Reply.error(UNAVAILABLE, Failures.describe(e));
    }
  }

  /** A leader that is cut off is not told of its successor, so the store must confirm its term. */
  private Engine running() {
    Engine current = term.get().orElseThrow(() -> new UnavailableException(CHANGING));
    try {
      CompletableFuture.runAsync(() -> election.require(current.number()), threads)
          .get(CONFIRMATION.toMillis(), TimeUnit.MILLISECONDS);
      return current;
    } catch (ExecutionException e) {
      throw new UnavailableException(Failures.describe(e), e);
    } catch (TimeoutException e) {
      throw new UnavailableException(
          "this ONOS node cannot reach ONOS's store, so it cannot tell whether it still leads;"
              + " ask another node",
          e);
    } catch (RejectedExecutionException e) {
      throw new UnavailableException(CHANGING, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UnavailableException(CHANGING, e);
    }
  }

  /** Empty unless another node leads. */
  private Optional<Document> forward(
      String method, String route, Map<String, List<String>> parameters, byte[] body) {
    Optional<NodeId> leader = term.get().isPresent() ? Optional.empty() : election.otherLeader();
    if (leader.isEmpty()) {
      return Optional.empty();
    }
    Leader remote = peers.remote(Leader.class, leader.get(), LONGEST_REQUEST);
    try {
      return Optional.of(await(remote.serve(method, route, parameters, body), leader.get()));
    } catch (UnavailableException e) {
      String doubt = HttpGuard.isWrite(method) ? "; the change may or may not have been made" : "";
      return Optional.of(Document.of(Api.Reply.error(UNAVAILABLE, e.getMessage() + doubt)));
    }
  }

  /** A leader that hangs never answers, so the wait ends when it is replaced. */
  private Document await(CompletableFuture<Document> answer, NodeId leader) {
    while (true) {
      try {
        return answer.get(SLICE.toMillis(), TimeUnit.MILLISECONDS);
      } catch (TimeoutException e) {
        if (!election.otherLeader().equals(Optional.of(leader))) {
          throw new UnavailableException("the ONOS node " + leader + " no longer leads", e);
        }
      } catch (ExecutionException e) {
        throw new UnavailableException(Failures.describe(e), e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new UnavailableException("the wait for the leader was interrupted", e);
      }
    }
  }

  private static Api.Reply reply(Document document) {
    return Api.Reply.of(
        document.status(),
        Json.received(document.body()),
        Optional.ofNullable(document.headers().get(HttpHeaders.ALLOW)));
  }

  /** The leader, to the other nodes. */
  interface Leader {
    CompletableFuture<Document> serve(
        String method, String route, Map<String, List<String>> parameters, byte[] body);
  }

  /** The engine, while it runs on this node. Fit for any thread. */
  interface Engine {
    /** The number of the term. */
    long number();

    Api api();

    Controller controller();

    /** What the dataplane has had to leave out. */
    List<String> problems();
  }
}
