package org.sidestep.onos.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.api.Tunable;
import org.sidestep.engine.control.Settings;
import org.sidestep.engine.depr.DeprSettings;
import org.sidestep.engine.detour.DetourSettings;
import org.sidestep.engine.ftlbr.AdmissionSettings;
import org.sidestep.engine.ftlbr.Policy;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.model.Bandwidth;

class TuningTest {
  private final Tuning tuning = new Tuning();

  @Test
  void theDefaultsThatOnosShowsAreThoseInForce() throws Exception {
    List<String> lines =
        Files.readAllLines(
            Path.of(getClass().getResource("/org/sidestep/onos/Sidestep.cfgdef").toURI()));

    assertThat(lines)
        .anyMatch(line -> line.startsWith("portHold|STRING|4s|"))
        .anyMatch(line -> line.startsWith("keepRules|BOOLEAN|false|"))
        .anyMatch(line -> line.startsWith("floodLimit|STRING|2000|"))
        .anyMatch(line -> line.startsWith("hostMtu|INTEGER|1500|"))
        .hasSize(Tunable.ALL.size())
        .map(Splitter.on('|')::splitToList)
        .allSatisfy(fields -> assertThat(tuning.value(fields.get(0))).isEqualTo(fields.get(2)));
    assertThat(tuning.settings())
        .isEqualTo(Tunable.DEFAULT.toBuilder().portHold(Duration.ofSeconds(4)).build());
  }

  @Test
  void eachPropertyReachesItsSetting() {
    Map<String, String> properties =
        new HashMap<>(
            Map.of(
                "portHold",
                "7s",
                "auditPeriod",
                "1min",
                "defaultCapacity",
                "10M",
                "keepRules",
                "TRUE"));
    properties.putAll(
        Map.of(
            "detourMode",
            "on-failure",
            "overload",
            "0.6",
            "targetLoad",
            "50%",
            "pollPeriod",
            "4s",
            "holdDown",
            "8s",
            "quietTime",
            "9s",
            "detourLimit",
            "2"));

    assertThat(tuning.update(properties)).isEmpty();

    assertThat(tuning.settings().keepRules()).isTrue();
    assertThat(tuning.settings().portHold()).hasSeconds(7);
    assertThat(tuning.settings().auditPeriod()).hasMinutes(1);
    assertThat(tuning.settings().defaultCapacity()).contains(Bandwidth.parse("10M"));
    assertThat(tuning.settings().detours())
        .isEqualTo(
            DetourSettings.builder()
                .mode(DetourSettings.Mode.ON_FAILURE)
                .overload(0.6)
                .target(0.5)
                .pollPeriod(Duration.ofSeconds(4))
                .holdDown(Duration.ofSeconds(8))
                .quietTime(Duration.ofSeconds(9))
                .limit(2)
                .build());
  }

  @Test
  void eachPropertyOfLspsReachesItsSetting() {
    assertThat(
            tuning.update(
                Map.of(
                    "admission",
                    "FTMIRA",
                    "primaryCandidates",
                    7,
                    "backupCandidates",
                    "2",
                    "alpha",
                    "0.5",
                    "reroute",
                    "1",
                    "rerouteThreshold",
                    "60%",
                    "monitoringInterval",
                    "3s",
                    "lspHoldDown",
                    "1min",
                    "hostMtu",
                    "9000")))
        .isEmpty();

    assertThat(tuning.settings().lsps())
        .isEqualTo(
            LspSettings.builder()
                .admission(
                    AdmissionSettings.builder()
                        .policy(Policy.FTMIRA)
                        .primaries(7)
                        .backups(2)
                        .alpha(0.5)
                        .build())
                .rerouting(
                    DeprSettings.builder()
                        .method(DeprSettings.Method.FAR_END)
                        .threshold(0.6)
                        .interval(Duration.ofSeconds(3))
                        .build())
                .holdDown(Duration.ofMinutes(1))
                .hostMtu(9000)
                .build());
  }

  @ParameterizedTest
  @CsvSource({
    "portHold, 6s, soon, is not a time",
    "auditPeriod, 9s, 0, at least 100 ms",
    "defaultCapacity, 1G, 5 MB/s, is not a rate",
    "keepRules, true, yes, neither true nor false",
    "targetLoad, 70%, 99%, below the overload threshold",
    "alpha, 2, NaN, must be positive",
    "hostMtu, 9000, 1, from 576",
    "detourLimit, 2, two, not a whole number"
  })
  void aBadValueIsRefusedAndTheLastGoodOneStays(
      String name, String good, String bad, String cause) {
    tuning.update(Map.of(name, good));
    Settings before = tuning.settings();

    Map<String, String> refused = tuning.update(Map.of(name, bad));

    assertThat(refused).containsOnlyKeys(name);
    assertThat(refused.get(name)).contains(cause);
    assertThat(tuning.value(name)).isEqualTo(good);
    assertThat(tuning.settings()).isEqualTo(before);
  }
}
