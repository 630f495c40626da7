package org.sidestep.engine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkNamesTest {
  private final NetworkNames names =
      new NetworkNames(
          Network.builder()
              .add(Node.builder("1").label("Aix-en-Provence").dpid(Dpid.of(10)).build())
              .add(Node.builder("2").label("Zürich").build())
              .add(Node.builder("3").label("1").build())
              .add(Link.builder("alps", "1", "2").build())
              .add(Link.builder("2-3", "2", "3").build())
              .add(Link.builder("2-3.2", "2", "3").build())
              .build());

  @ParameterizedTest
  @CsvSource({"1, 0", "Zürich, 1", "ZU\u0308RICH, 1", "of:000000000000000a, 0"})
  void anIdWinsOverALabelInAnyCase(String name, int node) {
    assertThat(names.node(name)).isEqualTo(node);
  }

  @ParameterizedTest
  @CsvSource({"alps, 0", "Zürich-Aix-en-Provence, 0", "2-1, 0", "2-3, 1"})
  void aLinkGoesByItsIdOrItsEnds(String name, int link) {
    assertThat(names.link(name)).isEqualTo(link);
  }

  @Test
  void aRefusalSaysWhatToType() {
    assertThatThrownBy(() -> names.node("Zuerich")).hasMessageEndingWith("did you mean 'Zürich'?");
    assertThatThrownBy(() -> names.node("4")).hasMessage("no node is called '4'");
    assertThatThrownBy(() -> names.link("apls")).hasMessageEndingWith("did you mean 'alps'?");
    assertThatThrownBy(() -> names.link("3-2")).hasMessageEndingWith("give an id: 2-3, 2-3.2");
  }

  @ParameterizedTest
  @CsvSource({"plna, plan", "LINKS, links", "exp, export' or 'experiment", "zebra,"})
  void onlyTheNearestNamesAreSuggested(String typed, String meant) {
    assertThat(Suggestions.hint(typed, List.of("plan", "links", "export", "experiment")))
        .isEqualTo(meant == null ? "" : "; did you mean '" + meant + "'?");
  }
}
