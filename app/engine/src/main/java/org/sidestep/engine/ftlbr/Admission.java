package org.sidestep.engine.ftlbr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.sidestep.engine.model.Avoidance;
import org.sidestep.engine.model.Network;

/**
 * Chooses and reserves paths in one network. It belongs to one thread.
 *
 * <p>Without a delay bound, the cheapest path and the cheapest disjoint pair each propose
 * primaries. What a backup adds to an arc depends on its primary, so each gets its own cheapest
 * backup, and the pairs are priced exactly. If none has room, the k1 shortest primaries are tried
 * too. With a delay bound this is the paper's Algorithm 1, over k1 × k2 candidates.
 *
 * <p>No primary takes what is avoided. A backup does if nothing else protects as well. Neither
 * takes a link that its request excludes.
 */
public final class Admission {
  /**
   * Under weaker protection, a shared element outweighs any number of hops, and a shared link any
   * of those.
   */
  private static final double SHARED_ELEMENT = 1e4;

  private static final double SHARED_LINK = 1e8;
  private static final List<ProtectionLevel> BEST_FIRST =
      List.of(ProtectionLevel.NODE, ProtectionLevel.LINK, ProtectionLevel.NONE);

  private final Network network;
  private final Avoidance avoidance;
  private final AdmissionSettings settings;
  private final Risks risks;
  private final Ledger ledger;
  private final Candidates candidates;
  private final ExpectedLoads expected;
  private final ArcPrices prices;
  private final PathSearch search;
  private final double[] weights;

  /** Starts with nothing reserved. */
  public Admission(Network network, AdmissionSettings settings) {
    this(network, Avoidance.none(), settings);
  }

  public Admission(Network network, Avoidance avoidance, AdmissionSettings settings) {
    this.avoidance = avoidance;
    this.network = network;
    this.settings = settings;
    risks = new Risks(network);
    ledger = new Ledger(network, risks, settings.sharing());
    candidates = new Candidates(network, risks, settings);
    expected = new ExpectedLoads(network, settings.profile(), ledger, candidates);
    prices = new ArcPrices(network, settings.policy(), ledger, expected);
    search = new PathSearch(network, ledger);
    weights = new double[2 * network.linkCount()];
  }

  public Network network() {
    return network;
  }

  public Risks risks() {
    return risks;
  }

  public Ledger ledger() {
    return ledger;
  }

  /** B(G). */
  public double imbalance() {
    return prices.imbalance();
  }

  /** Where a new request should go, if it is admitted. Nothing is reserved. */
  public Optional<Placement> decide(Request request) {
    return place(request).filter(placement -> !isTooUneven(request, placement));
  }

  /** Why {@link #decide} refuses a request. This takes some dozens of decisions. */
  public Refusal explain(Request request) {
    return new RefusalDiagnosis(this, request).find();
  }

  /**
   * The same as {@link #decide} without the threshold α, for a request that was admitted before.
   */
  public Optional<Placement> place(Request request) {
    prices.prepare(request);
    for (ProtectionLevel protectionLevel : BEST_FIRST) {
      Optional<Placement> best =
          protectionLevel.isAtLeast(request.least())
              ? place(request, protectionLevel)
              : Optional.empty();
      if (best.isPresent()) {
        return best;
      }
    }
    return Optional.empty();
  }

  /** The same, but over what is avoided if it has no other place. */
  public Optional<Placement> placeAnyhow(Request request) {
    return place(request)
        .or(() -> avoidance.isEmpty() ? Optional.empty() : place(request.asLastResort()));
  }

  /** Whether these arcs keep off all that is avoided. */
  public boolean isClear(Request request, int[] arcs) {
    return avoidance.isEmpty() || IntStream.of(arcs).noneMatch(arc -> bars(request, arc));
  }

  private boolean bars(Request request, int arc) {
    return !request.lastResort() && avoidance.bars(network, arc, request.target());
  }

  /** A given primary, which must have room, with the backup that protects it best. */
  public Placement protect(Request request, Route primary) {
    prices.prepare(request);
    for (ProtectionLevel protectionLevel : List.of(ProtectionLevel.NODE, ProtectionLevel.LINK)) {
      Optional<Placement> best = withBackup(request, primary, protectionLevel);
      if (best.isPresent()) {
        return best.get();
      }
    }
    return withBackup(request, primary, ProtectionLevel.NONE).orElse(Placement.alone(primary));
  }

  /**
   * The reservations that a request needs on a primary over these arcs, if they are clear and have
   * room.
   */
  public Optional<Route> route(Request request, int[] arcs) {
    return isClear(request, arcs) ? route(request, arcs, ledger::residual) : Optional.empty();
  }

  /** Reserves a placement if it fits, and otherwise changes nothing. */
  public boolean reserve(Request request, Placement placement) {
    boolean fits = ledger.reserve(placement);
    if (fits) {
      expected.claim(request.source(), request.target(), request.rate());
    }
    return fits;
  }

  public void release(Request request, Placement placement) {
    ledger.release(placement);
    expected.claim(request.source(), request.target(), -request.rate());
  }

  /** Reserves a further stretch for a request that is reserved, if it fits. */
  public boolean reserveExtra(Route route) {
    return ledger.reserve(Placement.alone(route));
  }

  public void releaseExtra(Route route) {
    ledger.release(Placement.alone(route));
  }

  double alpha() {
    return settings.alpha();
  }

  double imbalanceWith(Placement placement) {
    return prices.imbalanceWith(placement);
  }

  private boolean isTooUneven(Request request, Placement placement) {
    return settings.policy() == Policy.FTLBR
        && request.delay().isPresent()
        && Double.isFinite(settings.alpha())
        && imbalanceWith(placement) > settings.alpha();
  }

  private Optional<Placement> place(Request request, ProtectionLevel protectionLevel) {
    int source = request.source();
    int target = request.target();
    List<Placement> options = new ArrayList<>();
    if (request.delay().isPresent()
        && protectionLevel == ProtectionLevel.NODE
        && !candidates.pairs(source, target).isEmpty()) {
      for (Candidates.Pair pair : candidates.pairs(source, target)) {
        route(request, pair.primary)
            .flatMap(primary -> pair(request, primary, pair.backup))
            .ifPresent(options::add);
      }
      // The candidates know nothing of what is avoided or excluded.
      if (!options.isEmpty() || (avoidance.isEmpty() && request.excluded().isEmpty())) {
        return best(request, options);
      }
    }
    List<int[]> proposals = proposals(request, protectionLevel);
    tryPrimaries(request, proposals, protectionLevel, options);
    if (options.isEmpty() && !proposals.isEmpty()) {
      tryPrimaries(request, candidates.primaries(source, target), protectionLevel, options);
    }
    return best(request, options);
  }

  private List<int[]> proposals(Request request, ProtectionLevel protectionLevel) {
    for (int arc = 0; arc < weights.length; arc++) {
      weights[arc] =
          bars(request, arc) || request.excludes(arc)
              ? Double.POSITIVE_INFINITY
              : prices.weight(arc, request.rate(), request);
    }
    int[] cheapest = search.shortest(request.source(), request.target(), arc -> weights[arc]);
    List<int[]> proposals = new ArrayList<>();
    if (cheapest.length > 0) {
      proposals.add(cheapest);
      for (int[] path :
          search.disjointPair(cheapest, weights, protectionLevel == ProtectionLevel.NODE)) {
        if (!Arrays.equals(path, cheapest)) {
          proposals.add(path);
        }
      }
    }
    return proposals;
  }

  private void tryPrimaries(
      Request request,
      List<int[]> primaries,
      ProtectionLevel protectionLevel,
      List<Placement> options) {
    for (int[] arcs : primaries) {
      route(request, arcs)
          .ifPresent(
              primary -> {
                Optional<Placement> paired = withBackup(request, primary, protectionLevel);
                if (paired.isPresent() || protectionLevel == ProtectionLevel.NONE) {
                  options.add(paired.orElse(Placement.alone(primary)));
                }
              });
    }
  }

  private Optional<Placement> withBackup(
      Request request, Route primary, ProtectionLevel protectionLevel) {
    Optional<Placement> clear = findBackup(request, primary, protectionLevel);
    return clear.isPresent() || avoidance.isEmpty()
        ? clear
        : findBackup(request.asLastResort(), primary, protectionLevel);
  }

  private Optional<Placement> findBackup(
      Request request, Route primary, ProtectionLevel protectionLevel) {
    int[] arcs = primary.arcs();
    BitSet avoided = risks.of(arcs);
    int[] elements = ledger.activators(avoided);
    int[] cheapest =
        search.shortest(
            request.source(),
            request.target(),
            arc -> {
              boolean sharesLink = avoided.get(Network.linkOf(arc));
              int shared = risks.sharedBeyondLink(arc, avoided);
              if (bars(request, arc)
                  || request.excludes(arc)
                  || (protectionLevel == ProtectionLevel.NODE
                      ? sharesLink || shared > 0
                      : protectionLevel == ProtectionLevel.LINK && sharesLink)) {
                return Double.POSITIVE_INFINITY;
              }
              double weight =
                  prices.weight(
                      arc,
                      ledger.growth(
                          arc, elements, request.rate() - (sharesLink ? primary.rateOn(arc) : 0)),
                      request);
              return protectionLevel == ProtectionLevel.NODE || Double.isInfinite(weight)
                  ? weight
                  : 1 + shared * SHARED_ELEMENT + (sharesLink ? SHARED_LINK : 0);
            });
    List<Placement> options = new ArrayList<>();
    if (cheapest.length > 0 && !Arrays.equals(cheapest, arcs)) {
      pair(request, primary, cheapest).ifPresent(options::add);
    }
    if (request.delay().isPresent()
        && protectionLevel == ProtectionLevel.NODE
        && cheapest.length > 0) {
      candidates
          .backups(arcs)
          .forEach(backup -> pair(request, primary, backup).ifPresent(options::add));
    }
    return best(request, options);
  }

  /** A primary with a backup over these arcs, if they have room. */
  public Optional<Placement> pair(Request request, Route primary, int[] backup) {
    int[] elements = ledger.activators(risks.of(primary.arcs()));
    return route(request, backup, arc -> ledger.residual(arc) + ledger.shareable(arc, elements))
        .map(route -> Placement.of(primary, Optional.of(route)));
  }

  private Optional<Route> route(Request request, int[] arcs, IntToLongFunction room) {
    long[] free = new long[arcs.length];
    for (int hop = 0; hop < arcs.length; hop++) {
      free[hop] = room.applyAsLong(arcs[hop]);
      if (free[hop] < request.rate() || request.excludes(arcs[hop])) {
        return Optional.empty();
      }
    }
    if (request.delay().isPresent()) {
      return request
          .delay()
          .get()
          .partition(network, arcs, request.rate(), free)
          .map(rates -> new Route(arcs, rates));
    }
    Arrays.fill(free, request.rate());
    return Optional.of(new Route(arcs, free));
  }

  private Optional<Placement> best(Request request, List<Placement> options) {
    if (options.size() < 2) {
      return options.stream().findAny();
    }
    Placement best = options.get(0);
    double[] least = prices.score(best, request);
    for (Placement option : options.subList(1, options.size())) {
      double[] score = prices.score(option, request);
      int shared =
          request.least() == ProtectionLevel.NODE
              ? 0
              : risks.exposed(option).cardinality() - risks.exposed(best).cardinality();
      int order =
          shared != 0
              ? shared
              : Boolean.compare(hasClearBackup(request, best), hasClearBackup(request, option));
      if (order < 0 || (order == 0 && ArcPrices.isBetter(score, least))) {
        best = option;
        least = score;
      }
    }
    return Optional.of(best);
  }

  private boolean hasClearBackup(Request request, Placement placement) {
    return avoidance.isEmpty()
        || placement.backup().filter(backup -> isClear(request, backup.arcs())).isPresent();
  }
}
