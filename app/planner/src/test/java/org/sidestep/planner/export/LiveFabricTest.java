package org.sidestep.planner.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sidestep.api.Replies;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Link;

class LiveFabricTest {
  private static final String STATUS =
      "{'switches': [{'id': 'a', 'dpid': '0a', 'edgePorts': [1]}, {'id': 'b', 'dpid': '0b'},"
          + " {'id': 'c', 'dpid': '0c'}],"
          + " 'hosts': [{'mac': '02:00:00:00:00:07', 'node': 'a', 'port': 1}]}";

  private final List<String> warnings = new ArrayList<>();

  private static <T extends Answer> T read(Class<T> type, String text) {
    return Replies.read(type, text.replace('\'', '"'));
  }

  /** Each link is written as in {@code a2 b3 up}. */
  private Fabric fabric(String... links) {
    String all =
        String.join(",", links)
            .replaceAll(
                "(\\w)(\\d) (\\w)(\\d) (\\w+)",
                "{'id': '$1$3', 'source': '$1', 'sourcePort': $2, 'target': '$3',"
                    + " 'targetPort': $4, 'cost': 1, 'reverseCost': 1, 'state': '$5'}");
    return LiveFabric.of(
        read(StatusAnswer.class, STATUS),
        read(LinksAnswer.class, "{'links': [" + all + "]}"),
        warnings::add);
  }

  private static IntStream ports(Fabric fabric) {
    return IntStream.range(0, 2 * fabric.network().linkCount()).map(fabric::port);
  }

  @Test
  void theOrderOfTheLinksGivesTheWiringBack() {
    Fabric live = fabric("a2 b3 up", "a3 c3 up", "b2 c2 up");
    assertThat(live.network().links()).extracting(Link::id).containsExactly("bc", "ab", "ac");
    assertThat(ports(Fabric.conventional(live.network())).toArray())
        .isEqualTo(ports(live).toArray());
    assertThat(live.hosts()).hasSize(1);
    assertThat(warnings).isEmpty();
  }

  @Test
  void portsThatNoOrderExplainsAreKept() {
    assertThat(ports(fabric("a2 b3 up", "b2 c3 up", "c2 a3 up"))).containsExactly(2, 3, 2, 3, 2, 3);
  }

  @Test
  void aLinkThatIsDownStaysUnlessItCannotComeBack() {
    Fabric live = fabric("a2 c2 down", "a2 b2 up", "b3 c3 down", "c4 z1 down");
    assertThat(live.network().links()).extracting(Link::id).containsExactly("ab", "bc");
    assertThat(warnings.toString())
        .contains("'ac' is left out", "'bc' is down", "'cz' is left out");
  }
}
