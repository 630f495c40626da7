package org.sidestep.engine.discovery;

import com.google.auto.value.AutoValue;
import java.util.Optional;
import org.sidestep.engine.model.Link;

/** A link that is or was part of the fabric. */
@AutoValue
public abstract class Cable {
  public abstract Link link();

  /** The link's source port and target port. */
  public abstract LldpAdjacency ends();

  /** Why it is down; empty while it is up. */
  public abstract Optional<String> fault();

  static Cable of(Link link, LldpAdjacency ends, Optional<String> fault) {
    return new AutoValue_Cable(link, ends, fault);
  }
}
