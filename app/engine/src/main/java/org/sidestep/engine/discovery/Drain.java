package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.engine.model.Avoidance;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/** A link or a switch that is to be free of traffic. It need not be up. */
@AutoValue
public abstract class Drain {
  private static final Pattern KEY =
      Pattern.compile("(of:[0-9a-f]{16})(?:/(\\d{1,10})-(of:[0-9a-f]{16})/(\\d{1,10}))?");

  /** The switch, or the one at the link's lower end. */
  abstract Dpid dpid();

  abstract Optional<LldpAdjacency> ends();

  public static Drain of(Dpid dpid) {
    return new AutoValue_Drain(dpid, Optional.empty());
  }

  public static Drain of(LldpAdjacency ends) {
    LldpAdjacency ordered = ends.from().compareTo(ends.to()) < 0 ? ends : ends.reversed();
    return new AutoValue_Drain(ordered.from().dpid(), Optional.of(ordered));
  }

  /** Reads exactly what {@link #toString} gives. */
  public static Optional<Drain> parse(String text) {
    Matcher parts = KEY.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    } else if (parts.group(2) == null) {
      return Optional.of(of(Dpid.parse(parts.group(1))));
    }
    return port(parts, 1)
        .flatMap(from -> port(parts, 3).map(to -> of(LldpAdjacency.of(from, to))))
        .filter(drain -> drain.toString().equals(text));
  }

  private static Optional<SwitchPort> port(Matcher parts, int group) {
    return Optional.of(Long.parseLong(parts.group(group + 1)))
        .filter(SwitchPort::isUsable)
        .map(number -> SwitchPort.of(Dpid.parse(parts.group(group)), number.intValue()));
  }

  public final boolean isLink() {
    return ends().isPresent();
  }

  /** The same link once some ports have new numbers. */
  public final Drain renumbered(Map<SwitchPort, SwitchPort> moves) {
    return ends()
        .map(
            link ->
                of(
                    LldpAdjacency.of(
                        moves.getOrDefault(link.from(), link.from()),
                        moves.getOrDefault(link.to(), link.to()))))
        .orElse(this);
  }

  /** Its place in a fabric; nothing while it is down. */
  public final Avoidance in(Fabric fabric) {
    if (!isLink()) {
      int node = fabric.node(dpid());
      return node == Network.NONE ? Avoidance.none() : Avoidance.ofNode(node);
    }
    int arc = fabric.arc(ends().get().from(), ends().get().to());
    return arc == Network.NONE ? Avoidance.none() : Avoidance.ofLink(Network.linkOf(arc));
  }

  /** What a view calls it, if it knows it. */
  public final Optional<String> nameIn(View view) {
    Fabric fabric = view.fabric();
    return isLink()
        ? view.cables().stream()
            .filter(cable -> of(cable.ends()).equals(this))
            .findAny()
            .map(cable -> cable.link().id())
        : Optional.of(fabric.node(dpid()))
            .filter(node -> node != Network.NONE)
            .map(node -> fabric.network().nodes().get(node).id());
  }

  /** The name that it has where nothing else names it. */
  @Override
  public final String toString() {
    return ends().map(link -> link.from() + "-" + link.to()).orElse(dpid().uri());
  }
}
