package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Mac;

/** A port of a connected switch. */
@AutoValue
public abstract class ObservedPort {
  public abstract int number();

  /** What the switch calls it, which outlasts its number; empty if it has no name. */
  public abstract String name();

  /** Whether it is enabled and has a carrier. */
  public abstract boolean up();

  /** Its own address. Frames from it come from the switch's operating system, not from a host. */
  public abstract Optional<Mac> mac();

  public abstract Optional<Bandwidth> speed();

  /**
   * Whether it has been up and probed for a port hold already, as it has in an ONOS that was
   * running before. This counts only at the moment when it joins the fabric.
   */
  public abstract boolean probed();

  public static ObservedPort of(
      int number, boolean up, Optional<Mac> mac, Optional<Bandwidth> speed) {
    return new AutoValue_ObservedPort(number, "", up, mac, speed, false);
  }

  public final ObservedPort named(String name) {
    return new AutoValue_ObservedPort(number(), name, up(), mac(), speed(), probed());
  }

  public final ObservedPort alreadyProbed() {
    return new AutoValue_ObservedPort(number(), name(), up(), mac(), speed(), true);
  }
}
