package org.sidestep.engine.control.apply;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.discovery.Boundary;
import org.sidestep.engine.discovery.LeftOut;
import org.sidestep.engine.discovery.ObservedSwitch;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.pipeline.Flows;
import org.sidestep.engine.pipeline.Step;
import org.sidestep.engine.pipeline.UpdateOrder;
import org.sidestep.engine.rules.SwitchRules;

/**
 * Takes Sidestep's rules off what has left the scope, in an order that loses no packet.
 *
 * <ol>
 *   <li>The edge ports are released, while updates wait for the packets under way.
 *   <li>An ordinary update moves the rest of the fabric off the switches and links that have left.
 *   <li>Those switches are emptied.
 * </ol>
 *
 * <p>A switch may have left while no controller ran, so each that is left is asked once, when it
 * connects, whether it has Sidestep's rules. Nothing else is ever sent to one that has none.
 */
public final class HandBack {
  private static final Duration RETRY = Duration.ofSeconds(1);
  private static final Duration ASK_AGAIN = Duration.ofSeconds(10);

  private final LoopContext loop;
  private final Installed installed;
  private final Boundary boundary;

  /** The switches that have Sidestep's rules, or may have. */
  private final Set<Dpid> programmed = new HashSet<>();

  /** The connection on which each left switch was asked. */
  private final Map<Dpid, Long> asked = new HashMap<>();

  /** The switches that have had their one try at releasing what {@code releasedFor} names. */
  private final Set<Dpid> released = new HashSet<>();

  private final Set<Dpid> unanswered = new HashSet<>();
  private final Map<Dpid, String> problems = new TreeMap<>();
  private Set<Dpid> leaving = Set.of();
  private LeftOut releasedFor = LeftOut.nothing();

  private boolean releasing;
  private boolean emptying;

  public HandBack(LoopContext loop, Installed installed, Boundary boundary) {
    this.loop = loop;
    this.installed = installed;
    this.boundary = boundary;
  }

  /** Of the connected switches, those whose rules are to be followed: the taken and the leaving. */
  public List<ObservedSwitch> follow(List<ObservedSwitch> connected, Scope scope) {
    List<ObservedSwitch> followed = new ArrayList<>();
    Set<Dpid> left = new HashSet<>();
    for (ObservedSwitch observed :
        scope.fault().isEmpty() ? connected : List.<ObservedSwitch>of()) {
      Dpid dpid = observed.dpid();
      if (scope.takes(dpid)) {
        programmed.add(dpid);
      } else {
        left.add(dpid);
        Long before = asked.put(dpid, observed.connection());
        if (!programmed.contains(dpid) && (before == null || before != observed.connection())) {
          ask(dpid);
        }
      }
      if (programmed.contains(dpid)) {
        followed.add(observed);
      }
    }
    asked.keySet().retainAll(left);
    unanswered.retainAll(left);
    problems.keySet().retainAll(left);
    leaving = Set.copyOf(Sets.intersection(left, programmed));
    return followed;
  }

  /** Releases the edge ports that have left. Returns whether updates must wait for that. */
  boolean release(boolean updating) {
    LeftOut left = boundary.leftOut();
    if (!left.equals(releasedFor)) {
      releasedFor = left;
      released.clear();
    }
    if (releasing || left.equals(LeftOut.nothing())) {
      return releasing;
    }
    Map<Dpid, SwitchRules> rules =
        Map.copyOf(
            Maps.filterKeys(
                installed.rules(), dpid -> installed.isKnown(dpid) && !released.contains(dpid)));
    if (rules.isEmpty()) {
      return false;
    }
    // An update that is under way may yet admit a port that has left.
    if (updating) {
      return true;
    }
    released.addAll(rules.keySet());
    List<Step> steps = UpdateOrder.release(rules, boundary::leaves);
    releasing = !steps.isEmpty();
    if (releasing) {
      // What a switch refuses here is left to the update, which reports it.
      run(
          steps,
          update ->
              loop.scheduler()
                  .schedule(
                      UpdateOrder.DRAIN,
                      () -> {
                        releasing = false;
                        installed.doubt();
                      }));
    }
    return releasing;
  }

  /** Empties the switches that have left. Call it only while the fabric's rules avoid them. */
  public void empty() {
    if (emptying || releasing || leaving.isEmpty()) {
      return;
    }
    Map<Dpid, SwitchRules> rules =
        Map.copyOf(
            Maps.filterKeys(
                installed.rules(), dpid -> leaving.contains(dpid) && installed.isKnown(dpid)));
    emptying = !rules.isEmpty();
    if (emptying) {
      run(UpdateOrder.removal(rules), update -> emptied(rules.keySet(), update));
    }
  }

  /** Whether every connected switch that is left is known to be rid of Sidestep's rules. */
  public boolean isSettled() {
    return !releasing && leaving.isEmpty() && unanswered.isEmpty();
  }

  public List<String> problems() {
    return List.copyOf(problems.values());
  }

  private void run(List<Step> steps, Consumer<Update> onEnd) {
    Set<Dpid> left = leaving;
    // A switch that is taken again must not lose what an update is giving it.
    new Update(steps, installed, loop.scheduler(), () -> !leaving.containsAll(left), onEnd)
        .advance();
  }

  private void emptied(Set<Dpid> switches, Update update) {
    if (update.complete()) {
      for (Dpid dpid : new TreeSet<>(Sets.intersection(switches, leaving))) {
        programmed.remove(dpid);
        problems.remove(dpid);
        loop.events().add(Event.Kind.UPDATE, "switch " + dpid.uri() + " has been handed back");
      }
      leaving = Set.copyOf(Sets.intersection(leaving, programmed));
    }
    for (Rejection refusal : update.rejections()) {
      Dpid dpid = refusal.dpid();
      problems.put(dpid, dpid.uri() + " is left, but keeps Sidestep's rules: " + refusal.cause());
    }
    loop.scheduler()
        .schedule(
            update.complete() ? Duration.ZERO : RETRY,
            () -> {
              emptying = false;
              loop.refresh();
            });
    installed.doubt();
  }

  private void ask(Dpid dpid) {
    unanswered.add(dpid);
    loop.call(
        () -> loop.dataplane().report(dpid),
        report -> {
          unanswered.remove(dpid);
          problems.remove(dpid);
          if (Flows.discovery().stream()
              .allMatch(flow -> flow.equals(report.rules().flows().get(flow.key())))) {
            programmed.add(dpid);
          }
          loop.refresh();
        },
        why -> {
          // A switch that is none of Sidestep's business must not keep it from converging.
          unanswered.remove(dpid);
          problems.put(dpid, dpid.uri() + " is left, but may hold Sidestep's rules: " + why);
          loop.scheduler()
              .schedule(
                  ASK_AGAIN,
                  () -> {
                    asked.remove(dpid);
                    loop.refresh();
                  });
        });
  }
}
