package org.sidestep.api;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.sidestep.engine.control.Scheme;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.Policy;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Protection;

/** A setting as text: an option of {@code serve}, and a property of the ONOS application. */
public final class Tunable {
  private static final String NONE = "none";

  public static final ImmutableList<Tunable> ALL =
      ImmutableList.of(
          new Tunable(
              "scheme",
              "--scheme=NAME",
              "How the tables are filled while no plan is applied: sbr or balanced; in serve also nlb",
              Settings::scheme,
              (d, text) -> d.rest.scheme(Scheme.parse(text, d.offered))),
          new Tunable(
              "protect",
              "--protect=WHAT",
              "What the switches get round by themselves: link, node or srlg",
              Settings::protection,
              (d, text) -> d.rest.protection(Protection.parse(text))),
          new Tunable(
              "flapHold",
              "--flap-hold=TIME",
              "How long a link that flaps must stay up before traffic returns to it; 0s for no damping",
              s -> time(s.flapHold()),
              (d, text) -> d.rest.flapHold(Durations.parse(text))),
          new Tunable(
              "switchGrace",
              "--switch-grace=TIME",
              "How long a switch that has disconnected is awaited, while its links stay up",
              s -> time(s.switchGrace()),
              (d, text) -> d.rest.switchGrace(Durations.parse(text))),
          new Tunable(
              "floodLimit",
              "--flood-limit=N",
              "How many packets a second one edge port may flood; 0 or none for no limit",
              Settings::floodLimit,
              (d, text) -> d.rest.floodLimit(Settings.parseFloodLimit(text))),
          new Tunable(
              "detourMode",
              "--detours=MODE",
              "Where congestion detours may start: off, on-failure or always",
              s -> s.detours().mode(),
              (d, text) -> d.detours.mode(DetourSettings.Mode.parse(text))),
          new Tunable(
              "overload",
              "--overload=LOAD",
              "The offered load from which a link is overloaded",
              s -> percent(s.detours().overload()),
              (d, text) -> d.detours.overload(DetourSettings.parseThreshold(text))),
          new Tunable(
              "targetLoad",
              "--target-load=LOAD",
              "The load that detours bring a link down to; below overload",
              s -> percent(s.detours().target()),
              (d, text) -> d.detours.target(DetourSettings.parseThreshold(text))),
          new Tunable(
              "pollPeriod",
              "--poll-period=TIME",
              "How often the switches' counters are read",
              s -> time(s.detours().pollPeriod()),
              (d, text) -> d.detours.pollPeriod(Durations.parse(text))),
          new Tunable(
              "holdDown",
              "--hold-down=TIME",
              "How long a link must have had room before flows return to it",
              s -> time(s.detours().holdDown()),
              (d, text) -> d.detours.holdDown(Durations.parse(text))),
          new Tunable(
              "quietTime",
              "--quiet-time=TIME",
              "How long on-failure detours may go on after the failure's traffic has left",
              s -> time(s.detours().quietTime()),
              (d, text) -> d.detours.quietTime(Durations.parse(text))),
          new Tunable(
              "detourLimit",
              "--detour-limit=N",
              "How many congestion detours one packet may take, from 1 to 3",
              s -> s.detours().limit(),
              (d, text) -> d.detours.limit(whole(text))),
          new Tunable(
              "admission",
              "--admission=POLICY",
              "How an LSP's paths are chosen: ftlbr, ftwsp or ftmira",
              s -> s.lsps().admission().policy(),
              (d, text) -> d.admission.policy(Policy.parse(text))),
          new Tunable(
              "primaryCandidates",
              "--primary-candidates=N",
              "How many primary paths are tried for an LSP with a delay bound",
              s -> s.lsps().admission().primaries(),
              (d, text) -> d.admission.primaries(whole(text))),
          new Tunable(
              "backupCandidates",
              "--backup-candidates=N",
              "How many backup paths are tried for each of those",
              s -> s.lsps().admission().backups(),
              (d, text) -> d.admission.backups(whole(text))),
          new Tunable(
              "alpha",
              "--alpha=NUMBER",
              "The imbalance above which FTLBR refuses an LSP with a delay bound",
              s ->
                  Double.isInfinite(s.lsps().admission().alpha())
                      ? NONE
                      : s.lsps().admission().alpha(),
              (d, text) -> d.admission.alpha(bound(text))),
          new Tunable(
              "reroute",
              "--reroute=METHOD",
              "Where LSPs rejoin after a congested link: 1 at its far end, 2 a switch later, or off",
              s -> s.lsps().rerouting().method(),
              (d, text) -> d.rerouting.method(DeprSettings.Method.parse(text))),
          new Tunable(
              "rerouteThreshold",
              "--reroute-threshold=LOAD",
              "The load from which LSPs leave a link",
              s -> percent(s.lsps().rerouting().threshold()),
              (d, text) -> d.rerouting.threshold(DetourSettings.parseThreshold(text))),
          new Tunable(
              "monitoringInterval",
              "--monitoring-interval=TIME",
              "The time over which that load is measured",
              s -> time(s.lsps().rerouting().interval()),
              (d, text) -> d.rerouting.interval(Durations.parse(text))),
          new Tunable(
              "lspHoldDown",
              "--lsp-hold-down=TIME",
              "How long a path must have been up, or have had room, before an LSP returns to it",
              s -> time(s.lsps().holdDown()),
              (d, text) -> d.lsps.holdDown(Durations.parse(text))),
          new Tunable(
              "hostMtu",
              "--host-mtu=BYTES",
              "The largest IP packet that hosts send over LSPs",
              s -> s.lsps().hostMtu(),
              (d, text) -> d.lsps.hostMtu(whole(text))));

  private final String property;
  private final String usage;
  private final String description;
  private final Function<Settings, Object> getter;
  private final BiConsumer<Draft, String> setter;

  private Tunable(
      String property,
      String usage,
      String description,
      Function<Settings, Object> getter,
      BiConsumer<Draft, String> setter) {
    this.property = property;
    this.usage = usage;
    this.description = description;
    this.getter = getter;
    this.setter = setter;
  }

  public String property() {
    return property;
  }

  public String option() {
    return usage.substring(0, usage.indexOf('='));
  }

  /** What stands for the value in a help text. */
  public String label() {
    return usage.substring(usage.indexOf('=') + 1);
  }

  public String description() {
    return description;
  }

  public String defaultValue() {
    return getter.apply(Settings.builder().build()).toString();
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
