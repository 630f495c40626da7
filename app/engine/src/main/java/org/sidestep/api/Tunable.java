package org.sidestep.api;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.Policy;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Protection;

/**
 * The one description of a setting. It gives the option of {@code serve} and of the offline
 * commands, the key of the settings file, the ONOS property and the row in the manual.
 */
public final class Tunable {
  private static final String NONE = "none";
  private static final String ONOS_ONLY = "";

  public static final Settings DEFAULT = Settings.builder().build();

  public static final ImmutableList<Tunable> ALL =
      ImmutableList.of(
          new Tunable(
              "scheme",
              "--scheme=NAME",
              "Chooses how the tables are filled without a plan: sbr (shortest paths), balanced or, outside ONOS, nlb",
              DEFAULT.scheme(),
              (d, text) -> d.rest.scheme(Scheme.parse(text, d.offered))),
          new Tunable(
              "protect",
              "--protect=WHAT",
              "Chooses the failures that the switches survive by themselves: link, node or srlg",
              DEFAULT.protection(),
              (d, text) -> d.rest.protection(Protection.parse(text))),
          new Tunable(
              "defaultCapacity",
              "--default-capacity=RATE",
              "Gives the capacity of links that have none declared, such as 10G. Without it, a controller takes the port's speed",
              "",
              (d, text) -> d.rest.defaultCapacity(Optional.of(Bandwidth.parse(text)))),
          new Tunable(
              "flapHold",
              "--flap-hold=TIME",
              "A link that flaps must stay up this long before traffic returns to it; 0s turns damping off",
              time(DEFAULT.flapHold()),
              (d, text) -> d.rest.flapHold(Durations.parse(text))),
          new Tunable(
              "switchGrace",
              "--switch-grace=TIME",
              "A switch that has disconnected is awaited this long, while its links stay up",
              time(DEFAULT.switchGrace()),
              (d, text) -> d.rest.switchGrace(Durations.parse(text))),
          new Tunable(
              "floodLimit",
              "--flood-limit=N",
              "One edge port may flood this many packets a second; 0 or none lifts the limit",
              String.valueOf(DEFAULT.floodLimit()),
              (d, text) -> d.rest.floodLimit(Settings.parseFloodLimit(text))),
          new Tunable(
              "detourMode",
              "--detours=MODE",
              "Chooses where congestion detours may start: off, on-failure or always",
              DEFAULT.detours().mode(),
              (d, text) -> d.detours.mode(DetourSettings.Mode.parse(text))),
          new Tunable(
              "overload",
              "--overload=LOAD",
              "A link is overloaded from this offered load on",
              percent(DEFAULT.detours().overload()),
              (d, text) -> d.detours.overload(DetourSettings.parseThreshold(text))),
          new Tunable(
              "targetLoad",
              "--target-load=LOAD",
              "Detours bring a link down to this load, which must be below the overload threshold",
              percent(DEFAULT.detours().target()),
              (d, text) -> d.detours.target(DetourSettings.parseThreshold(text))),
          new Tunable(
              "pollPeriod",
              "--poll-period=TIME",
              "The switches' counters are read this often",
              time(DEFAULT.detours().pollPeriod()),
              (d, text) -> d.detours.pollPeriod(Durations.parse(text))),
          new Tunable(
              "holdDown",
              "--hold-down=TIME",
              "A link must have had room for this long before detoured flows return to it",
              time(DEFAULT.detours().holdDown()),
              (d, text) -> d.detours.holdDown(Durations.parse(text))),
          new Tunable(
              "quietTime",
              "--quiet-time=TIME",
              "In mode on-failure, detours may go on this long after the failure's traffic has left",
              time(DEFAULT.detours().quietTime()),
              (d, text) -> d.detours.quietTime(Durations.parse(text))),
          new Tunable(
              "detourLimit",
              "--detour-limit=N",
              "One packet may take this many congestion detours, from 1 to 3",
              DEFAULT.detours().limit(),
              (d, text) -> d.detours.limit(whole(text))),
          new Tunable(
              "admission",
              "--admission=POLICY",
              "Chooses the policy that finds an LSP's paths: ftlbr, ftwsp or ftmira",
              DEFAULT.lsps().admission().policy(),
              (d, text) -> d.admission.policy(Policy.parse(text))),
          new Tunable(
              "primaryCandidates",
              "--primary-candidates=N",
              "Admission tries this many primary paths for an LSP with a delay bound",
              DEFAULT.lsps().admission().primaries(),
              (d, text) -> d.admission.primaries(whole(text))),
          new Tunable(
              "backupCandidates",
              "--backup-candidates=N",
              "Admission tries this many backup paths for each primary candidate",
              DEFAULT.lsps().admission().backups(),
              (d, text) -> d.admission.backups(whole(text))),
          new Tunable(
              "alpha",
              "--alpha=NUMBER",
              "FTLBR refuses an LSP with a delay bound that would take the imbalance above this",
              bound(DEFAULT.lsps().admission().alpha()),
              (d, text) -> d.admission.alpha(bound(text))),
          new Tunable(
              "reroute",
              "--reroute=METHOD",
              "Chooses where LSPs rejoin their path after a congested link: 1 at its far end, 2 a switch later, or off",
              DEFAULT.lsps().rerouting().method(),
              (d, text) -> d.rerouting.method(DeprSettings.Method.parse(text))),
          new Tunable(
              "rerouteThreshold",
              "--reroute-threshold=LOAD",
              "LSPs leave a link from this load on",
              percent(DEFAULT.lsps().rerouting().threshold()),
              (d, text) -> d.rerouting.threshold(DetourSettings.parseThreshold(text))),
          new Tunable(
              "monitoringInterval",
              "--monitoring-interval=TIME",
              "The load that makes LSPs leave a link is measured over this time",
              time(DEFAULT.lsps().rerouting().interval()),
              (d, text) -> d.rerouting.interval(Durations.parse(text))),
          new Tunable(
              "lspHoldDown",
              "--lsp-hold-down=TIME",
              "A path must have been up, or have had room, for this long before an LSP returns to it",
              time(DEFAULT.lsps().holdDown()),
              (d, text) -> d.lsps.holdDown(Durations.parse(text))),
          new Tunable(
              "hostMtu",
              "--host-mtu=BYTES",
              "Hosts send IP packets of up to this size over LSPs",
              DEFAULT.lsps().hostMtu(),
              (d, text) -> d.lsps.hostMtu(whole(text))),
          new Tunable(
              "portHold",
              ONOS_ONLY,
              "A port that comes up carries nothing for this long, unless a probe shows that it is on a link. Keep it above the LLDP provider's probeRate",
              // ONOS probes every port every 3 s, and accepts a probe for 1 s.
              "4s",
              (d, text) -> d.rest.portHold(Durations.parse(text))),
          new Tunable(
              "auditPeriod",
              ONOS_ONLY,
              "Each switch's rules are read and repaired this often",
              time(DEFAULT.auditPeriod()),
              (d, text) -> d.rest.auditPeriod(Durations.parse(text))),
          new Tunable(
              "keepRules",
              ONOS_ONLY,
              "If true, flows and groups stay on the switches when the application is deactivated",
              DEFAULT.keepRules(),
              (d, text) -> d.rest.keepRules(truth(text))));

  private final String property;
  private final String usage;
  private final String meaning;
  private final Object fallback;
  private final BiConsumer<Draft, String> setter;

  private Tunable(
      String property,
      String usage,
      String meaning,
      Object fallback,
      BiConsumer<Draft, String> setter) {
    this.property = property;
    this.usage = usage;
    this.meaning = meaning;
    this.fallback = fallback;
    this.setter = setter;
  }

  /** The setting that has this ONOS property. */
  public static Tunable of(String property) {
    return ALL.stream()
        .filter(setting -> setting.property.equals(property))
        .findAny()
        .orElseThrow();
  }

  public String property() {
    return property;
  }

  /** The option, such as {@code --scheme}; empty for a setting that only ONOS has. */
  public String option() {
    return usage.replaceFirst("=.*", "");
  }

  /** What stands for the value in a help text. */
  public String label() {
    return usage.replaceFirst(".*=", "");
  }

  /** One or more sentences, without the last full stop. */
  public String meaning() {
    return meaning;
  }

  /** The default as it would be typed; empty if there is none. */
  public String defaultValue() {
    return fallback.toString();
  }

  /** The type by which ONOS checks a value. It is that of the default. */
  public String propertyType() {
    return fallback instanceof Integer
        ? "INTEGER"
        : fallback instanceof Boolean ? "BOOLEAN" : "STRING";
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }

  private static String time(Duration time) {
    return Durations.format(time).replace(" ", "");
  }

  private static int whole(String text) {
    return Optional.ofNullable(Ints.tryParse(text))
        .orElseThrow(() -> new InvalidInputException("'" + text + "' is not a whole number"));
  }

  private static boolean truth(String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new InvalidInputException("'" + text + "' is neither true nor false");
    }
    return Boolean.parseBoolean(text);
  }

  private static String bound(double bound) {
    return Double.isInfinite(bound) ? NONE : String.valueOf(bound);
  }

  private static double bound(String text) {
    return text.equalsIgnoreCase(NONE)
        ? Double.POSITIVE_INFINITY
        : Optional.ofNullable(Doubles.tryParse(text))
            .orElseThrow(
                () -> new InvalidInputException("'" + text + "' is neither a number nor " + NONE));
  }

  /** Settings that are being changed. They need make sense together only once they are built. */
  public static final class Draft {
    private final Settings.Builder rest;
    private final List<Scheme> offered;
    private final DetourSettings.Builder detours;
    private final LspSettings.Builder lsps;
    private final AdmissionSettings.Builder admission;
    private final DeprSettings.Builder rerouting;

    /** Takes the schemes that the host has beyond the engine's own. */
    public Draft(Settings base, Scheme... offered) {
      this.offered = List.of(offered);
      rest = base.toBuilder();
      detours = base.detours().toBuilder();
      lsps = base.lsps().toBuilder();
      admission = base.lsps().admission().toBuilder();
      rerouting = base.lsps().rerouting().toBuilder();
    }

    /** Throws {@link InvalidInputException} for a text that is no such value. */
    public Draft set(Tunable setting, String text) {
      setting.setter.accept(this, text.strip());
      return this;
    }

    /** Throws {@link InvalidInputException} for a setting that makes no sense. */
    public Settings build() {
      return rest.detours(detours.build())
          .lsps(lsps.admission(admission.build()).rerouting(rerouting.build()).build())
          .build();
    }
  }
}
