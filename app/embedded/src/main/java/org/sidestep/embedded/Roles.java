package org.sidestep.embedded;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_MASTER;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_NOCHANGE;
import static org.projectfloodlight.openflow.protocol.OFControllerRole.ROLE_SLAVE;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFRoleReply;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Claims the role of master, and passes on only the switches that this controller may write to.
 *
 * <p>OpenFlow cannot ask whether a switch has a master. So the master repeats its claim with a
 * rising {@link Generation}, and a controller that sees another's id move stands by, on all
 * switches at once. It takes over when the id has stood still. An id of its own earlier run needs
 * no wait. It belongs to the event loop, but for {@link #standby} and {@link #warnings}.
 */
final class Roles implements SwitchSession.Listener {
  static final int BEAT_TICKS = 5;

  /** A master that has missed this many heartbeats has gone. */
  static final int LEASE_BEATS = 10;

  private static final Logger LOG = LoggerFactory.getLogger(Roles.class);
  private static final long LEASE_SECONDS =
      LEASE_BEATS * BEAT_TICKS * OpenFlowDataplane.TICK_MILLIS / 1000;

  private final DiscoveredNetwork survey;
  private final Map<SwitchSession, Seat> seats = new LinkedHashMap<>();
  private long generation;
  private long ticks;
  private int beatsAsMaster;
  private boolean claimed;
  private volatile Optional<String> standby = Optional.empty();
  private volatile List<String> warnings = List.of();

  Roles(DiscoveredNetwork survey) {
    this.survey = survey;
  }

  /** Gives the name that this controller has in each of its runs, before any switch connects. */
  void identify(String name) {
    generation = Generation.first(name);
  }

  /** Why this controller writes to no switch, if that is so. */
  Optional<String> standby() {
    return standby;
  }

  /** The switches that a master has yet to take over. */
  List<String> warnings() {
    return warnings;
  }

  void tick() {
    if (++ticks % BEAT_TICKS != 0) {
      return;
    }
    generation = Generation.nextBeat(generation);
    // A newcomer that meets a blank switch first claims it in the first term, and must lose.
    if (claimed && ++beatsAsMaster == LEASE_BEATS && Generation.isInFirstTerm(generation)) {
      generation = Generation.after(generation, generation);
    }
    List.copyOf(seats.values()).forEach(Seat::poll);
    warnings =
        seats.values().stream()
            .filter(seat -> standby.isEmpty() && !seat.served && seat.stillBeats > 0)
            .map(seat -> seat.name() + " is left alone until its last master has been silent")
            .map(line -> line + " for " + LEASE_SECONDS + " s")
            .collect(toImmutableList());
  }

  @Override
  public void ready(SwitchSession connection) {
    Seat seat = new Seat(connection);
    seats.put(connection, seat);
    seat.poll();
  }

  @Override
  public void portsChanged(SwitchSession connection) {
    if (isServed(connection)) {
      survey.portsChanged(connection);
    }
  }

  @Override
  public void packetIn(SwitchSession connection, int table, int port, byte[] packet) {
    if (isServed(connection)) {
      survey.packetIn(connection, table, port, packet);
    }
  }

  @Override
  public void closed(SwitchSession connection) {
    Seat seat = seats.remove(connection);
    if (seat != null) {
      seat.withdraw();
    }
  }

  private boolean isServed(SwitchSession connection) {
    Seat seat = seats.get(connection);
    return seat != null && seat.served;
  }

  private void standBy(Seat rivals) {
    standby =
        Optional.of(
            "this controller stands by and writes nothing, as another is the master of "
                + rivals.name()
                + "; it takes over once that one has been silent for "
                + LEASE_SECONDS
                + " s");
    claimed = false;
    seats.values().forEach(Seat::withdraw);
    // Hosts will move unseen.
    survey.forgetHosts(port -> true);
  }

  private void takeOver() {
    LOG.info("The other controller has gone silent; taking over as master");
    seats.values().forEach(seat -> outbid(seat.seen));
    standby = Optional.empty();
    claimed = true;
    List.copyOf(seats.values()).forEach(Seat::poll);
  }

  private void outbid(long other) {
    if (Generation.isClaim(other) && (!claimed || Generation.isNewer(other, generation))) {
      generation = Generation.after(other, generation);
      claimed = true;
    }
  }

  /** This controller's standing on one connection. */
  private final class Seat {
    private final SwitchSession connection;
    private boolean served;
    private boolean asking;
    private boolean refusesClaims;

    /** The id that the switch last reported, if it has, and for how long that has not changed. */
    private long seen = Generation.NONE;

    private boolean hasAnswered;
    private int stillBeats;

    Seat(SwitchSession connection) {
      this.connection = connection;
    }

    String name() {
      return connection.dpid().uri();
    }

    void poll() {
      if (!asking && !served) {
        read(false);
      } else if (!asking && !refusesClaims) {
        claim();
      }
    }

    void withdraw() {
      stillBeats = 0;
      if (served) {
        served = false;
        survey.closed(connection);
      }
    }

    private void read(boolean afterRefusal) {
      ask(ROLE_NOCHANGE, 0, reply -> judge(reply, afterRefusal));
    }

    private void judge(Optional<OFRoleReply> reply, boolean afterRefusal) {
      long found = reply.map(role -> role.getGenerationId().getValue()).orElse(Generation.NONE);
      boolean moved = hasAnswered && found != seen;
      stillBeats = hasAnswered && !moved ? stillBeats + 1 : 0;
      hasAnswered = true;
      seen = found;
      if (standby.isPresent()) {
        watch(moved, reply.map(OFRoleReply::getRole).orElse(ROLE_SLAVE));
      } else if (Generation.isClaim(found) && (!claimed || Generation.isNewer(found, generation))) {
        meetRival(moved);
      } else if (reply.isEmpty() || afterRefusal) {
        refusesClaims = true;
        serve();
      } else {
        claim();
      }
    }

    /** One switch with an old id must not stop a master, so that waits for the id to move. */
    private void meetRival(boolean moved) {
      if (!moved && (Generation.haveOneOwner(seen, generation) || stillBeats >= LEASE_BEATS)) {
        outbid(seen);
        claim();
      } else if (moved || !claimed) {
        standBy(this);
      }
    }

    private void watch(boolean moved, OFControllerRole role) {
      if (moved) {
        seats.values().forEach(seat -> seat.stillBeats = 0);
      }
      if (stillBeats >= LEASE_BEATS) {
        takeOver();
      } else if (role != ROLE_SLAVE && Generation.isClaim(seen)) {
        // It stops the packet-ins. With the master's own id, it changes nothing for the master.
        ask(ROLE_SLAVE, seen, reply -> {});
      }
    }

    private void claim() {
      claimed = true;
      long offered = generation;
      ask(
          ROLE_MASTER,
          offered,
          reply -> {
            if (reply.filter(role -> role.getRole() == ROLE_MASTER).isEmpty()) {
              read(true);
            } else if (standby.isEmpty()) {
              seen = offered;
              serve();
            }
          });
    }

    private void serve() {
      if (!served) {
        served = true;
        survey.ready(connection);
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The handler receives every result.
    private void ask(OFControllerRole role, long id, Consumer<Optional<OFRoleReply>> then) {
      asking = true;
      connection
          .requestRole(role, id)
          .exceptionally(unanswered -> Optional.empty())
          .thenAccept(
              reply -> {
                asking = false;
                if (connection.isReady()) {
                  then.accept(reply);
                }
              })
          .exceptionally(
              failure -> {
                LOG.error("Failed on the role of {}", name(), failure);
                return null;
              });
    }
  }
}
