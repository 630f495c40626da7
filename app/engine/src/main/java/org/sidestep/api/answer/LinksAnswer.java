package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.list;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.BitSet;
import java.util.Optional;
import org.sidestep.engine.control.decide.TrafficStatus;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.Detour;
import org.sidestep.engine.discovery.Cable;
import org.sidestep.engine.discovery.Drain;
import org.sidestep.engine.discovery.View;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.FabricLimits;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.telemetry.Load;

/** Every link that a controller knows. */
@AutoValue
public abstract class LinksAnswer implements Answer {
  @JsonProperty(required = true)
  public abstract ImmutableList<LinkRow> links();

  public static LinksAnswer of(Snapshot snapshot) {
    BitSet bridges = Bridges.of(snapshot.view().fabric().network());
    return new AutoValue_LinksAnswer(
        list(snapshot.view().cables(), cable -> LinkRow.of(snapshot, cable, bridges)));
  }

  /** A link. It is protected if it is up and all its traffic would survive its loss. */
  @AutoValue
  public abstract static class LinkRow implements Answer {
    @JsonUnwrapped
    public abstract TopologyAnswer.LinkDetails details();

    @JsonProperty("protected")
    public abstract boolean isProtected();

    public abstract String state();

    public abstract Optional<String> cause();

    public abstract Optional<Integer> mtu();

    public abstract Optional<String> avoided();

    public abstract Optional<MeasuredLoad> load();

    public abstract Optional<MeasuredLoad> reverseLoad();

    public abstract Reserved reserved();

    public abstract Reserved reverseReserved();

    static LinkRow of(Snapshot snapshot, Cable cable, BitSet bridges) {
      Fabric fabric = snapshot.view().fabric();
      Link link = cable.link();
      SwitchPort from = cable.ends().from();
      SwitchPort to = cable.ends().to();
      boolean up = cable.fault().isEmpty();
      int mtu = fabric.limits().linkMtu(from, to);
      return new AutoValue_LinksAnswer_LinkRow(
          TopologyAnswer.LinkDetails.of(link, from.port(), to.port()),
          up
              && !bridges.get(fabric.network().linkIndex(link.id()))
              && !snapshot.plan().exposure().exposes(link.id()),
          up ? "up" : "down",
          cable.fault(),
          mtu == FabricLimits.UNLIMITED ? Optional.empty() : Optional.of(mtu),
          whyAvoided(cable, snapshot.view(), mtu),
          MeasuredLoad.of(snapshot.traffic(), from, link.forward()),
          MeasuredLoad.of(snapshot.traffic(), to, link.reverse()),
          Reserved.of(snapshot, from),
          Reserved.of(snapshot, to));
    }

    public final boolean isUp() {
      return state().equals("up");
    }

    private static Optional<String> whyAvoided(Cable cable, View view, int mtu) {
      if (view.drains().contains(Drain.of(cable.ends()))) {
        return Optional.of("drained");
      } else if (view.flapping().contains(cable.ends())) {
        return Optional.of("flapping");
      }
      return mtu < view.fabric().limits().fabricMtu() ? Optional.of("too-small") : Optional.empty();
    }
  }

  /** The load of one direction of a link. Drops are in packets a second. */
  @AutoValue
  public abstract static class MeasuredLoad implements Answer {
    public abstract long carried();

    public abstract long offered();

    public abstract Optional<Double> utilization();

    public abstract Optional<Double> offeredUtilization();

    public abstract Optional<Long> drops();

    public abstract boolean detourQueue();

    public abstract Optional<Double> detouredShare();

    static Optional<MeasuredLoad> of(TrafficStatus traffic, SwitchPort port, Direction direction) {
      Load load = traffic.loads().get(port);
      if (load == null) {
        return Optional.empty();
      }
      Optional<Double> capacity = direction.capacity().map(Bandwidth::bitsPerSecond);
      Optional<Double> share =
          traffic.detours().stream()
              .filter(detour -> detour.port().equals(port))
              .findAny()
              .map(Detour::share)
              .orElse(Optional.of(0.0));
      return Optional.of(
          new AutoValue_LinksAnswer_MeasuredLoad(
              Math.round(load.carried()),
              Math.round(load.offered()),
              capacity.map(rate -> AnswerParts.fraction(load.carried() / rate)),
              capacity.map(rate -> AnswerParts.fraction(load.offered() / rate)),
              load.drops().map(Math::round),
              load.offeredByDetours().isPresent(),
              share.map(AnswerParts::fraction)));
    }
  }

  /** What the primary and the backup paths of LSPs reserve on one direction of a link. */
  @AutoValue
  public abstract static class Reserved implements Answer {
    public abstract long primary();

    public abstract long backup();

    static Reserved of(Snapshot snapshot, SwitchPort port) {
      LspState.Reservation held = snapshot.lsps().wanted().reservations().get(port);
      return new AutoValue_LinksAnswer_Reserved(
          held == null ? 0 : held.primary(), held == null ? 0 : held.backup());
    }
  }
}
