package org.sidestep.engine.rules;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;

/**
 * Changes to one switch that may take effect in any order: none depends on another, and every group
 * or meter that one of them names was confirmed earlier.
 */
@AutoValue
public abstract class Changes {
  /** Groups whose id the switch does not have. */
  public abstract ImmutableList<Group> addGroups();

  /** Groups that the switch has with other content. They must keep their flows. */
  public abstract ImmutableList<Group> modifyGroups();

  /** Flows to add; each atomically replaces any flow with the same key. */
  public abstract ImmutableList<Flow> putFlows();

  public abstract ImmutableList<Flow> removeFlows();

  public abstract ImmutableList<Group> removeGroups();

  public abstract ImmutableList<Meter> addMeters();

  /** Meters that the switch has with another rate. They must keep their flows. */
  public abstract ImmutableList<Meter> modifyMeters();

  public abstract ImmutableList<Meter> removeMeters();

  public static Builder builder() {
    return new AutoValue_Changes.Builder();
  }

  public final int size() {
    return addGroups().size()
        + modifyGroups().size()
        + putFlows().size()
        + removeFlows().size()
        + removeGroups().size()
        + addMeters().size()
        + modifyMeters().size()
        + removeMeters().size();
  }

  /** Builds {@link Changes}. */
  @AutoValue.Builder
  public abstract static class Builder {
    abstract ImmutableList.Builder<Group> addGroupsBuilder();

    abstract ImmutableList.Builder<Group> modifyGroupsBuilder();

    abstract ImmutableList.Builder<Flow> putFlowsBuilder();

    abstract ImmutableList.Builder<Flow> removeFlowsBuilder();

    abstract ImmutableList.Builder<Group> removeGroupsBuilder();

    abstract ImmutableList.Builder<Meter> addMetersBuilder();

    abstract ImmutableList.Builder<Meter> modifyMetersBuilder();

    abstract ImmutableList.Builder<Meter> removeMetersBuilder();

    public final Builder add(Meter meter) {
      addMetersBuilder().add(meter);
      return this;
    }

    public final Builder modify(Meter meter) {
      modifyMetersBuilder().add(meter);
      return this;
    }

    public final Builder remove(Meter meter) {
      removeMetersBuilder().add(meter);
      return this;
    }

    public final Builder add(Group group) {
      addGroupsBuilder().add(group);
      return this;
    }

    public final Builder modify(Group group) {
      modifyGroupsBuilder().add(group);
      return this;
    }

    public final Builder put(Flow flow) {
      putFlowsBuilder().add(flow);
      return this;
    }

    public final Builder remove(Flow flow) {
      removeFlowsBuilder().add(flow);
      return this;
    }

    public final Builder remove(Group group) {
      removeGroupsBuilder().add(group);
      return this;
    }

    public abstract Changes build();
  }
}
