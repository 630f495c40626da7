package org.sidestep.onos.dataplane;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.group.Group;
import org.sidestep.engine.rules.Meter;
import org.sidestep.onos.dataplane.Holdings.HeldGroup;

/**
 * What ONOS's stores were last seen to hold for one switch. They can list only the groups or meters
 * of all switches, so asking at each audit would cost the square of the network's size.
 */
final class StoreNotes {
  private boolean audited;
  private Set<HeldGroup> heldGroups = Set.of();
  private @Nullable List<Group> storedGroups;
  private @Nullable List<Meter> meters;

  /** Whether an audit has brought the stores and the switch together. */
  boolean audited() {
    return audited;
  }

  void markAudited() {
    audited = true;
  }

  /**
   * Notes that the store had these groups, and agreed with the switch, when the switch had those.
   */
  void agreed(List<Group> stored, List<HeldGroup> held) {
    storedGroups = stored;
    heldGroups = Set.copyOf(held);
  }

  boolean knowsGroups() {
    return storedGroups != null;
  }

  /** The stored groups, if the switch holds what it held when they were noted. */
  Optional<List<Group>> storedGroups(List<HeldGroup> held) {
    return Optional.ofNullable(storedGroups).filter(noted -> heldGroups.equals(Set.copyOf(held)));
  }

  void forgetGroups() {
    storedGroups = null;
  }

  /** The app's meters on record. */
  List<Meter> meters(Supplier<List<Meter>> read) {
    if (meters == null) {
      meters = read.get();
    }
    return meters;
  }

  void forgetMeters() {
    meters = null;
  }
}
