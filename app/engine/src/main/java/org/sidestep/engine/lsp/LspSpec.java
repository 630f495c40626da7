package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.InvalidInputException;

/** What the operator has asked for. */
@AutoValue
public abstract class LspSpec {
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._-]{0,63}");

  /** OpenFlow counts a meter's rate in 32 bits of kb/s. */
  private static final double LEAST_RATE = 1e3;

  private static final double MOST_RATE = 4e12;

  public abstract String name();

  public abstract Selector selector();

  /** Empty for best effort. */
  public abstract Optional<Bandwidth> bandwidth();

  public abstract Optional<Duration> delay();

  /** The largest burst in bytes. */
  public abstract Optional<Integer> burst();

  /** The largest IP packet that it must carry, in bytes. If empty, it is that of its hosts. */
  public abstract Optional<Integer> mtu();

  /** A switch, or a switch and a port. If empty, it is that of the hosts in the prefix. */
  public abstract Optional<String> ingress();

  public abstract Optional<String> egress();

  public abstract boolean twoWay();

  /** The least protection with which it may be admitted. */
  public abstract ProtectionLevel protection();

  public static Builder builder(String name, Selector selector) {
    return new AutoValue_LspSpec.Builder()
        .name(name)
        .selector(selector)
        .twoWay(false)
        .protection(ProtectionLevel.NODE);
  }

  /** In whole bit/s; zero for best effort. */
  public final long rate() {
    return bandwidth().map(rate -> (long) Math.ceil(rate.bitsPerSecond())).orElse(0L);
  }

  /** Builds an {@link LspSpec}. */
  @AutoValue.Builder
  public abstract static class Builder {
    abstract Builder name(String name);

    abstract Builder selector(Selector selector);

    public abstract Builder bandwidth(Optional<Bandwidth> rate);

    public abstract Builder delay(Optional<Duration> bound);

    public abstract Builder burst(Optional<Integer> bytes);

    public abstract Builder mtu(Optional<Integer> bytes);

    public abstract Builder ingress(Optional<String> place);

    public abstract Builder egress(Optional<String> place);

    public abstract Builder twoWay(boolean both);

    public abstract Builder protection(ProtectionLevel least);

    abstract LspSpec autoBuild();

    /** Throws {@link InvalidInputException} for what makes no sense in any network. */
    public final LspSpec build() {
      LspSpec spec = autoBuild();
      if (!NAME.matcher(spec.name()).matches()) {
        throw new InvalidInputException(
            "a name is up to 64 letters, digits, dots, hyphens and underscores, and begins with a letter or a digit");
      }
      spec.bandwidth()
          .filter(rate -> rate.bitsPerSecond() < LEAST_RATE || rate.bitsPerSecond() > MOST_RATE)
          .ifPresent(
              rate -> {
                throw new InvalidInputException(
                    "the bandwidth must be from 1 kb/s to 4 Tb/s, not " + rate);
              });
      if (spec.bandwidth().isEmpty() && (spec.delay().isPresent() || spec.burst().isPresent())) {
        throw new InvalidInputException("a delay bound or a burst needs a bandwidth");
      }
      if (spec.delay().filter(Duration::isZero).isPresent()) {
        throw new InvalidInputException("the delay bound must be more than zero");
      }
      return spec;
    }
  }
}
