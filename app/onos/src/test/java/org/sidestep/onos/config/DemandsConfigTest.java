package org.sidestep.onos.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.model.Demand;
import org.sidestep.onos.dataplane.FakeOnos;

class DemandsConfigTest {
  private static DemandsConfig config(String json) throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    DemandsConfig config = DemandsConfig.factory().createConfig();
    config.init(
        FakeOnos.APP, "demands", mapper.readTree(json.replace('\'', '"')), mapper, applied -> {});
    return config;
  }

  @Test
  void readsRatesAsNumbersOrAsTyped() throws IOException {
    assertThat(
            config(
                    "[{'source': 'a', 'target': 7, 'rate': '2M'}, {'source': 'a', 'target': '7', 'rate': 5}]")
                .demands()
                .all())
        .containsExactly(Demand.of("a", "7", 2_000_005));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{} | give a list",
        "[1] | demand 1: give an object",
        "[{'source': 'a', 'target': 'b', 'rate': -1}] | not negative",
        "[{'source': 'a', 'target': 'b', 'rate': 'fast'}] | is not a rate",
        "[{'source': '', 'target': 'b', 'rate': 1}] | is not a name"
      })
  void refusesWithTheCause(String json, String cause) {
    assertThatThrownBy(() -> config(json).isValid()).hasMessageContaining(cause);
  }
}
