package org.sidestep.engine.control;

import com.google.common.collect.EvictingQueue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeSet;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latest events. Safe for several threads. */
public final class EventLog {
  private static final Logger LOG = LoggerFactory.getLogger(EventLog.class);
  private static final int CAPACITY = 1000;

  private final Clock clock;
  private final Queue<Event> events = EvictingQueue.create(CAPACITY);
  private long count;

  public EventLog(Clock clock) {
    this.clock = clock;
  }

  public synchronized void add(Event.Kind kind, String message) {
    events.add(Event.of(++count, clock.instant(), kind, message));
    if (kind == Event.Kind.PROBLEM) {
      LOG.warn("{}", Printable.of(message));
    } else {
      LOG.info("{}", Printable.of(message));
    }
  }

  public synchronized ImmutableList<Event> all() {
    return ImmutableList.copyOf(events);
  }

  /** Records how one view differs from the one before. */
  public void addChanges(View before, View after, Scope scope) {
    addSwitches(before, after, scope);
    Map<LldpAdjacency, Cable> earlier = Maps.uniqueIndex(before.cables(), Cable::ends);
    for (Cable cable : after.cables()) {
      Cable was = earlier.get(cable.ends());
      if (was == null || was.fault().isPresent() != cable.fault().isPresent()) {
        add(
            cable.fault().isEmpty() ? Event.Kind.LINK_UP : Event.Kind.LINK_DOWN,
            "link "
                + cable.link().id()
                + cable
                    .fault()
                    .map(why -> " is down: " + why)
                    .orElse(
                        after.flapping().contains(cable.ends())
                            ? " is up, but flaps, and is avoided for now"
                            : " is up"));
      } else if (before.flapping().contains(cable.ends())
          && !after.flapping().contains(cable.ends())) {
        add(Event.Kind.LINK_UP, "link " + cable.link().id() + " has stayed up, and is used again");
      }
    }
    Map<Mac, Host> hosts = Maps.uniqueIndex(before.fabric().hosts(), Host::mac);
    for (Host host : after.fabric().hosts()) {
      Host was = hosts.get(host.mac());
      if (was == null || !was.location().equals(host.location())) {
        add(
            Event.Kind.HOST,
            "host " + host.mac() + (was == null ? " is at " : " moved to ") + host.location());
      }
    }
    addProblems(before.problems(), after.problems());
  }

  /** Records the problems that are new. */
  public void addProblems(List<String> before, List<String> after) {
    after.stream()
        .filter(line -> !before.contains(line))
        .forEach(line -> add(Event.Kind.PROBLEM, line));
  }

  private void addSwitches(View before, View after, Scope scope) {
    for (Dpid dpid : new TreeSet<>(Sets.union(before.tags().keySet(), after.tags().keySet()))) {
      boolean wasHere = before.tags().containsKey(dpid) && !before.awaited().contains(dpid);
      if (!after.tags().containsKey(dpid)) {
        String why = scope.takes(dpid) ? " is gone" : " has left the scope";
        add(Event.Kind.SWITCH_DOWN, "switch " + dpid.uri() + why + "; routing round it");
      } else if (wasHere && after.awaited().contains(dpid)) {
        add(Event.Kind.SWITCH_DOWN, "switch " + dpid.uri() + " disconnected; waiting for it");
      } else if (!wasHere && !after.awaited().contains(dpid)) {
        add(Event.Kind.SWITCH_UP, "switch " + dpid.uri() + " connected");
      }
    }
  }
}
