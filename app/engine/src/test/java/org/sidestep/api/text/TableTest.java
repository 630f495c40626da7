package org.sidestep.api.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TableTest {
  @Test
  void alignsByTheColumnsThatATerminalDraws() {
    Table table = new Table("NODE", "N");
    table.add("東京都", 1).add("e\u0301", 2).add("𠮷", 3).add("a\u001b\n", 4);
    assertThat(table.toString().lines())
        .containsExactly("NODE    N", "東京都  1", "e\u0301       2", "𠮷      3", "a??     4");
  }
}
