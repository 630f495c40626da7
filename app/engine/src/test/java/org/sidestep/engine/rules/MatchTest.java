package org.sidestep.engine.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class MatchTest {
  @Test
  void theOrderOfTheFieldsDoesNotCount() {
    Match one = Match.of(Field.L4_DST, 80).and(Field.IN_PORT, 3).and(Field.IP_PROTO, 6);
    Match other = Match.of(Field.IN_PORT, 3).and(Field.IP_PROTO, 6).andBits(Field.L4_DST, 80, -1);
    assertThat(one)
        .isEqualTo(other)
        .hasSameHashCodeAs(other)
        .hasToString("in_port=3,ip_proto=6,l4_dst=80");
  }

  @Test
  void aFieldOfValueZeroIsStillMatched() {
    assertThat(Match.of(Field.NO_VLAN, 0))
        .isNotEqualTo(Match.any())
        .isNotEqualTo(Match.of(Field.VLAN_PCP, 0));
    assertThatThrownBy(() -> Match.of(Field.NO_VLAN, 0).and(Field.NO_VLAN, 0))
        .hasMessageContaining("already");
  }

  @Test
  void bitsAddUpBetweenOtherFields() {
    Match match =
        Match.of(Field.IN_PORT, 1)
            .and(Field.L4_DST, 9)
            .andBits(Field.L4_SRC, 0xff, 0x1e)
            .andBits(Field.L4_SRC, 0, 1);
    assertThat(match).hasToString("in_port=1,l4_src=30/31,l4_dst=9");
    assertThat(match.andBits(Field.IPV4_SRC, 0, 0)).isEqualTo(match);
    assertThat(match.hasShapeOf(match.andBits(Field.L4_SRC, 0, 0x20))).isFalse();
  }
}
