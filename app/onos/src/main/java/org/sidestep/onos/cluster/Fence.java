package org.sidestep.onos.cluster;

import org.sidestep.engine.store.UnavailableException;

/** Keeps a former leader from acting. Each leader has a term, whose number no other has had. */
@FunctionalInterface
public interface Fence {
  /** Whether no later term has begun. It may block, and throws if it cannot tell. */
  boolean isCurrent(long term);

  default void require(long term) {
    if (!isCurrent(term)) {
      throw new UnavailableException("another ONOS node has taken over");
    }
  }
}
