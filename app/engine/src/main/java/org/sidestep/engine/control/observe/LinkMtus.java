package org.sidestep.engine.control.observe;

import static org.sidestep.engine.model.FabricLimits.ETHERNET_MTU;
import static org.sidestep.engine.model.FabricLimits.UNLIMITED;

import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.SwitchPort;

/**
 * Measures the MTU of each direction of each link. OpenFlow reports none, so probes of several
 * sizes are sent at once, in rounds that close in on the largest that arrives.
 */
final class LinkMtus {
  /** If a probe of this size is lost, the link is lossy or dead, and tells nothing of its MTU. */
  private static final int SMALL = 100;

  private static final int PROBES_PER_ROUND = 12;
  private static final Duration RECHECK = Duration.ofSeconds(3);

  /** A probe that is too large counts as an error of its port, so few are sent without need. */
  private static final Duration RECHECK_LARGER = Duration.ofMinutes(5);

  private final LoopContext loop;
  private final Consumer<Boolean> onNews;
  private final Map<LldpAdjacency, Check> checks = new HashMap<>();
  private List<Cable> cables = List.of();

  /** {@code onNews} hears of each result that was awaited, and whether an MTU has changed. */
  LinkMtus(LoopContext loop, Consumer<Boolean> onNews) {
    this.loop = loop;
    this.onNews = onNews;
  }

  /** Takes the known links. One that is down keeps its MTU, and is tried as soon as it is back. */
  void follow(List<Cable> known) {
    if (known.equals(cables)) {
      return;
    }
    cables = known;
    Set<LldpAdjacency> directions = new HashSet<>();
    for (Cable cable : known) {
      for (LldpAdjacency ends : List.of(cable.ends(), cable.ends().reversed())) {
        directions.add(ends);
        checks.computeIfAbsent(ends, Check::new).setUp(cable.fault().isEmpty());
      }
    }
    checks.keySet().retainAll(directions);
  }

  /**
   * Starts the probes that are due.
   *
   * @param largest the most that any traffic could ask of a link
   * @param needed what present traffic asks. A link that is smaller is watched for growth
   */
  void probe(int largest, int needed) {
    checks.values().forEach(check -> check.startIfDue(largest, needed));
  }

  /** Has each link tried again at once, since an MTU may just have been changed. */
  void doubt() {
    checks.values().forEach(Check::doubt);
  }

  /** Whether each link that is up has been tried with this size, and since it was last doubted. */
  boolean haveTried(int largest) {
    return checks.values().stream()
        .allMatch(
            check -> !check.up || (check.tried >= largest && !check.doubted && !check.confirming));
  }

  /** The MTUs below this size, by the port that a direction of a link that is up leaves by. */
  ImmutableMap<SwitchPort, Integer> below(int largest) {
    ImmutableMap.Builder<SwitchPort, Integer> mtus = ImmutableMap.builder();
    checks.forEach(
        (ends, check) -> {
          if (check.up && check.mtu < largest) {
            mtus.put(ends.from(), check.mtu);
          }
        });
    return mtus.build();
  }

  private final class Check {
    private final LldpAdjacency ends;
    private int mtu = UNLIMITED;
    private int tried;
    private int largest;
    private boolean up;
    private boolean running;
    private boolean doubted;
    private boolean confirming;
    private Duration due = Duration.ZERO;
    private Duration largerDue = Duration.ZERO;

    Check(LldpAdjacency ends) {
      this.ends = ends;
    }

    void setUp(boolean isUp) {
      if (isUp && !up) {
        due = Duration.ZERO;
        largerDue = Duration.ZERO;
      }
      up = isUp;
    }

    void doubt() {
      doubted = true;
      largerDue = Duration.ZERO;
    }

    void startIfDue(int size, int needed) {
      if (!up || running || (size <= tried && !doubted && loop.now().compareTo(due) < 0)) {
        return;
      }
      running = true;
      confirming = doubted;
      doubted = false;
      largest = size;
      if (size > tried || (mtu < size && (mtu < needed || loop.now().compareTo(largerDue) >= 0))) {
        measure();
      } else {
        // A full queue can lose a probe too, so a loss only starts a measurement.
        send(
            new TreeSet<>(Set.of(Math.min(mtu, size))),
            arrived -> {
              if (arrived.isEmpty()) {
                measure();
              } else {
                end(mtu);
              }
            });
      }
    }

    /** The first round is enough for a link that has the MTU that it had, or Ethernet's. */
    private void measure() {
      largerDue = loop.now().plus(RECHECK_LARGER);
      int guess = mtu == UNLIMITED ? ETHERNET_MTU : mtu;
      round(new TreeSet<>(List.of(SMALL, guess, guess + 1, largest)).headSet(largest, true), 0);
    }

    /** {@code tooLarge} is a size that has been lost, or 0. */
    private void round(NavigableSet<Integer> sizes, int tooLarge) {
      send(
          sizes,
          arrived -> {
            if (arrived.isEmpty()) {
              end(mtu);
              return;
            }
            int fits = arrived.last();
            Integer next = sizes.higher(fits);
            int lost = next == null ? tooLarge : next;
            if (lost == 0 || lost == fits + 1) {
              end(lost == 0 ? UNLIMITED : fits);
              return;
            }
            NavigableSet<Integer> between = new TreeSet<>();
            for (int i = 0; i < PROBES_PER_ROUND; i++) {
              between.add(fits + (lost - fits) * i / PROBES_PER_ROUND);
            }
            // MTUs are mostly multiples of 50.
            for (int usual = (fits / 50 + 1) * 50;
                lost - fits < 1000 && usual < lost;
                usual += 50) {
              between.addAll(List.of(usual, usual + 1));
            }
            round(between, lost);
          });
    }

    /** If a probe cannot be sent, the check ends with what was known. */
    private void send(NavigableSet<Integer> sizes, Consumer<NavigableSet<Integer>> then) {
      NavigableSet<Integer> arrived = new TreeSet<>();
      Set<Integer> unanswered = new HashSet<>(sizes);
      for (int size : sizes) {
        loop.call(
            () -> loop.dataplane().carries(ends.from(), ends.to(), size),
            carried -> {
              if (carried) {
                arrived.add(size);
              }
              if (unanswered.remove(size) && unanswered.isEmpty()) {
                then.accept(arrived);
              }
            },
            why -> {
              if (!unanswered.isEmpty()) {
                unanswered.clear();
                end(mtu);
              }
            });
      }
    }

    private void end(int found) {
      boolean news = tried < largest || confirming;
      boolean changed = found != mtu;
      running = false;
      confirming = false;
      tried = largest;
      mtu = found;
      due = loop.now().plus(RECHECK);
      if (news || changed) {
        onNews.accept(changed);
      }
    }
  }
}
