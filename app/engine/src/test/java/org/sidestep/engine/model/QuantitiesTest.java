package org.sidestep.engine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
  @ParameterizedTest
  @CsvSource({
    "10M,1e7,10 Mb/s",
    "2.5 Gbps,2.5e9,2.5 Gb/s",
    "1e7,1e7,10 Mb/s",
    "64 kbit/s,64000,64 kb/s",
    "999,999,999 b/s",
    "8.2mb/s,8200000,8.2 Mb/s",
    ".5T,5e11,500 Gb/s"
  })
  void readsAndPrintsRates(String text, double rate, String printed) {
    assertThat(Bandwidth.parse(text).bitsPerSecond()).isEqualTo(rate);
    assertThat(Bandwidth.parse(text)).hasToString(printed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "fast", "-1M", "0", "10 MB/s", "10MB", "1,5M", "1e999", "NaN"})
  void refusesWhatIsNoRate(String text) {
    assertThatThrownBy(() -> Bandwidth.parse(text)).isInstanceOf(InvalidInputException.class);
  }

  @ParameterizedTest
  @CsvSource({"60ms,60000000", "1.5 s,1500000000", "0.002,2000000", "250us,250000", "0,0"})
  void readsTimes(String text, long nanos) {
    assertThat(Durations.parse(text)).isEqualTo(Duration.ofNanos(nanos));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1s", "5 parsecs", "1e99s"})
  void refusesWhatIsNoTime(String text) {
    assertThatThrownBy(() -> Durations.parse(text)).isInstanceOf(InvalidInputException.class);
  }

  @Test
  void readsAndOrdersDatapathIdsAsUnsigned() {
    assertThat(Dpid.parse("of:000000000000000a"))
        .isEqualTo(Dpid.parse("00:0A"))
        .isEqualTo(Dpid.of(10));
    assertThat(Dpid.parse("ffffffffffffffff"))
        .isGreaterThan(Dpid.of(1))
        .hasToString("ffffffffffffffff");
    assertThatThrownBy(() -> Dpid.parse("10000000000000000"))
        .isInstanceOf(InvalidInputException.class);
  }

  @Test
  void tellsStationsFromGroups() {
    assertThat(Mac.tryParse("0A-00-00-00-00-01").orElseThrow())
        .hasToString("0a:00:00:00:00:01")
        .matches(Mac::isStation);
    assertThat(List.of(Mac.broadcast(), Mac.of(0), Mac.of(0x3333_0000_0001L)))
        .noneMatch(Mac::isStation);
  }
}
