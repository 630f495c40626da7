package org.sidestep.engine.ftlbr;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSet;
import java.util.Optional;
import org.sidestep.engine.model.Network;

/** What is asked for between two nodes, in one direction. */
@AutoValue
public abstract class Request {
  public abstract int source();

  public abstract int target();

  /** In bit/s. Zero reserves nothing, and takes the cheapest paths. */
  public abstract long rate();

  public abstract Optional<DelayBound> delay();

  /** The least protection that is accepted. The most that can be had is always taken. */
  public abstract ProtectionLevel least();

  /** Whether its primary may take what is avoided. */
  abstract boolean lastResort();

  /** The links that none of its paths may take, even as a last resort. */
  public abstract ImmutableSet<Integer> excluded();

  public static Request of(
      int source, int target, long rate, Optional<DelayBound> delay, ProtectionLevel least) {
    checkArgument(
        source != target && rate >= 0 && (rate > 0 || delay.isEmpty()), "no such request");
    return new AutoValue_Request(source, target, rate, delay, least, false, ImmutableSet.of());
  }

  public final Request accepting(ProtectionLevel protectionLevel) {
    return new AutoValue_Request(
        source(), target(), rate(), delay(), protectionLevel, lastResort(), excluded());
  }

  /** The same, with these links excluded in place of its own. */
  public final Request excluding(ImmutableSet<Integer> links) {
    return new AutoValue_Request(source(), target(), rate(), delay(), least(), lastResort(), links);
  }

  /** The same ends, protection and exclusions, at another rate and with no delay bound. */
  public final Request justRate(long rate) {
    return asking(rate, Optional.empty());
  }

  final Request asking(long rate, Optional<DelayBound> delay) {
    return of(source(), target(), rate, delay, least()).excluding(excluded());
  }

  final Request asLastResort() {
    return new AutoValue_Request(source(), target(), rate(), delay(), least(), true, excluded());
  }

  final boolean excludes(int arc) {
    return !excluded().isEmpty() && excluded().contains(Network.linkOf(arc));
  }
}
