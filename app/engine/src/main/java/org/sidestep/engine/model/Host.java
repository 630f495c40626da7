package org.sidestep.engine.model;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedSet;
import java.util.Collection;

/** A station at an edge port. Its MAC address identifies it, whatever VLANs it uses. */
@AutoValue
public abstract class Host {
  public abstract Mac mac();

  public abstract SwitchPort location();

  /** Its IP addresses as text. They name it to the operator; forwarding never reads them. */
  public abstract ImmutableSortedSet<String> addresses();

  public static Host of(Mac mac, SwitchPort location, Collection<String> addresses) {
    return new AutoValue_Host(mac, location, ImmutableSortedSet.copyOf(addresses));
  }
}
