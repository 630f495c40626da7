package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.Group;

/** What one switch did with one packet. Copies to the controller are left out. */
@AutoValue
public abstract class Hop {
  public abstract SwitchPort in();

  /** The packet as it came in. */
  public abstract Packet packet();

  public abstract ImmutableList<Flow> flows();

  public abstract ImmutableList<Group> groups();

  public abstract ImmutableList<Output> outputs();

  /** Why the switch dropped the packet, where its rules do not show that. */
  public abstract Optional<String> dropped();

  static Hop of(
      SwitchPort in,
      Packet packet,
      ImmutableList<Flow> flows,
      ImmutableList<Group> groups,
      ImmutableList<Output> outputs,
      Optional<String> dropped) {
    return new AutoValue_Hop(in, packet, flows, groups, outputs, dropped);
  }

  /** A copy that left the switch. */
  @AutoValue
  public abstract static class Output {
    public abstract SwitchPort port();

    public abstract Packet packet();

    public final ImmutableList<VlanTag> tags() {
      return packet().tags();
    }

    public abstract int queue();

    static Output of(SwitchPort port, Packet packet, int queue) {
      return new AutoValue_Hop_Output(port, packet, queue);
    }
  }
}
