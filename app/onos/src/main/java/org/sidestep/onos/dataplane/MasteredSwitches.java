package org.sidestep.onos.dataplane;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import org.sidestep.engine.discovery.ObservedSwitch;

/** The switches whose master one node is. */
@AutoValue
abstract class MasteredSwitches {
  abstract ImmutableList<ObservedSwitch> switches();

  /** Those that it has to leave out, and why. */
  abstract ImmutableList<String> problems();

  static MasteredSwitches of(List<ObservedSwitch> switches, List<String> problems) {
    return new AutoValue_MasteredSwitches(
        ImmutableList.copyOf(switches), ImmutableList.copyOf(problems));
  }
}
