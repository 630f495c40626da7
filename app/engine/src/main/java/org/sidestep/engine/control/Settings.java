package org.sidestep.engine.control;

import com.google.auto.value.AutoValue;
import com.google.common.primitives.Ints;
import java.time.Duration;
import java.util.Optional;
import org.sidestep.engine.apps.OtherApps;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Protection;

/** The operator's choices. They can change while the controller runs. */
@AutoValue
public abstract class Settings {
  /** More than twice the packets of 10 Mb/s of multicast video. */
  private static final int DEFAULT_FLOOD_LIMIT = 2000;

  /** A higher limit would bound nothing, and this keeps a meter's burst well within 32 bits. */
  private static final int MAX_FLOOD_LIMIT = 1_000_000;

  /** How long a port that came up carries nothing, while discovery finds out what it faces. */
  public abstract Duration portHold();

  /** How often each switch's rules are read and compared with the wanted ones. */
  public abstract Duration auditPeriod();

  /**
   * How long a link that flaps must stay up before traffic returns to it. Zero turns damping off.
   */
  public abstract Duration flapHold();

  /** How long a lone switch that has disconnected is taken to be forwarding still. */
  public abstract Duration switchGrace();

  /** How many packets a second one edge port may flood; 0 for any number. */
  public abstract int floodLimit();

  /** The capacity of links that have no declared one. It wins over the speed of their ports. */
  public abstract Optional<Bandwidth> defaultCapacity();

  public abstract Inventory inventory();

  public abstract Scope scope();

  /**
   * Whether other applications may forward through the same switches. Their untagged packets then
   * go on crossing the links, and edge ports are taken from them all at once.
   */
  public abstract boolean sharedSwitches();

  /** Whether the host leaves the rules on the switches when Sidestep is deactivated. */
  public abstract boolean keepRules();

  public abstract Scheme scheme();

  public abstract Protection protection();

  public abstract DetourSettings detours();

  public abstract LspSettings lsps();

  /** The traffic that the operator expects. */
  public abstract Demands demands();

  /** The rules of the host's other applications. */
  public abstract OtherApps otherApps();

  /** Starts from the defaults. */
  public static Builder builder() {
    return new AutoValue_Settings.Builder()
        .scheme(Scheme.SBR)
        .protection(Protection.LINK)
        .detours(DetourSettings.builder().build())
        .lsps(LspSettings.builder().build())
        .demands(Demands.none())
        .otherApps(OtherApps.none())
        .portHold(Duration.ofMillis(600))
        .auditPeriod(Duration.ofSeconds(5))
        .flapHold(Duration.ofSeconds(10))
        .switchGrace(Duration.ofSeconds(2))
        .floodLimit(DEFAULT_FLOOD_LIMIT)
        .scope(Scope.everything())
        .sharedSwitches(false)
        .keepRules(false)
        .inventory(Inventory.empty());
  }

  public abstract Builder toBuilder();

  /** Reads a flood limit, where {@code none} is 0. Throws {@link InvalidInputException}. */
  public static int parseFloodLimit(String text) {
    Integer limit = Ints.tryParse(text.equalsIgnoreCase("none") ? "0" : text);
    if (limit == null || limit < 0 || limit > MAX_FLOOD_LIMIT) {
      throw new InvalidInputException(
          "'"
              + text
              + "' is no flood limit; give up to "
              + MAX_FLOOD_LIMIT
              + " packets a second, or none");
    }
    return limit;
  }

  /** The settings of LSPs, whose admission expects the demands. */
  public final LspSettings lspsWithProfile() {
    return lsps().toBuilder()
        .admission(lsps().admission().toBuilder().profile(demands()).build())
        .build();
  }

  /** Builds {@link Settings}. */
  @AutoValue.Builder
  public abstract static class Builder {
    public abstract Builder scheme(Scheme scheme);

    public abstract Builder protection(Protection protection);

    public abstract Builder detours(DetourSettings detours);

    public abstract Builder lsps(LspSettings lsps);

    public abstract Builder demands(Demands demands);

    public abstract Builder otherApps(OtherApps apps);

    public abstract Builder portHold(Duration hold);

    public abstract Builder auditPeriod(Duration period);

    public abstract Builder flapHold(Duration hold);

    public abstract Builder switchGrace(Duration grace);

    public abstract Builder floodLimit(int packetsPerSecond);

    public abstract Builder defaultCapacity(Optional<Bandwidth> capacity);

    public abstract Builder inventory(Inventory inventory);

    public abstract Builder scope(Scope scope);

    public abstract Builder sharedSwitches(boolean shared);

    public abstract Builder keepRules(boolean keep);

    abstract Settings autoBuild();

    /** Throws {@link InvalidInputException} for a setting that makes no sense. */
    public final Settings build() {
      Settings settings = autoBuild();

      checkPeriod("port hold", settings.portHold());
      checkPeriod("audit period", settings.auditPeriod());
      return settings;
    }

    private static void checkPeriod(String name, Duration period) {
      if (period.compareTo(Duration.ofMillis(100)) < 0) {
        throw new InvalidInputException(
            "the " + name + " must be at least 100 ms, not " + period.toMillis() + " ms");
      }
    }
  }
}
