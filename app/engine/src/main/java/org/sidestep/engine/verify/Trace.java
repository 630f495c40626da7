package org.sidestep.engine.verify;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Optional;

/** The journey of one packet. */
@AutoValue
public abstract class Trace {
  public abstract Outcome outcome();

  /** The name of the failure; empty if there was none. */
  public abstract String failure();

  /** The ids of the links that were down, those of a failed switch or group among them. */
  public abstract ImmutableList<String> failedLinks();

  /** The hops of every copy, depth first, starting at the ingress switch. */
  public abstract ImmutableList<Hop> hops();

  /**
   * The node ids along the path of the copy that arrived or looped, else of the last that was
   * dropped. A flooded packet that did not loop has no single path, and names only its ingress.
   */
  public abstract ImmutableList<String> path();

  /** The first link that was too small, if that is the outcome. */
  public abstract Optional<Oversize> oversize();

  static Trace of(
      Outcome outcome,
      String failure,
      ImmutableList<String> failedLinks,
      ImmutableList<Hop> hops,
      ImmutableList<String> path,
      Optional<Oversize> oversize) {
    return new AutoValue_Trace(outcome, failure, failedLinks, hops, path, oversize);
  }
}
