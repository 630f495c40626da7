package org.sidestep.planner.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.SwitchPort;

class ScopesTest {
  @TempDir Path directory;

  private Path file(String member) throws IOException {
    String text =
        "{"
            + member
            + ", 'nodes': [{'id': 'a', 'dpid': 7}, {'id': 'b'}], 'links': [{'source': 'a', 'target': 'b'}]}";
    return Files.writeString(directory.resolve("network.json"), text.replace('\'', '"'));
  }

  private Scope scope(String member) throws IOException {
    List<Scope> found = new ArrayList<>();
    Topologies.read(file(member), warning -> {}, found::add);
    return found.get(0);
  }

  @Test
  void namesSwitchesByTheirNodeIds() throws IOException {
    Scope scope = scope("'scope': {'leave': ['b', 'a/9']}");

    assertThat(scope.switches()).containsOnlyKeys(Dpid.of(2));
    assertThat(scope.ports()).containsOnlyKeys(SwitchPort.of(Dpid.of(7), 9));
    assertThat(scope("'graph': {'name': 'x'}")).isEqualTo(Scope.everything());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'scope': {'leave': ['c']} | scope: no switch is called 'c'",
        "'scope': {'take': ['a']} | 'a' has a link to what is left out; name the port",
        "'scope': 'campus' | give an object",
        "'Scope': {'take': []} | would be ignored",
        "'leave': ['b'] | would be ignored",
        "'graph': {'scope': {'take': []}} | would be ignored"
      })
  void onlyAControllerRefusesAScopeThatItCannotFollow(String member, String cause)
      throws IOException {
    assertThatThrownBy(() -> scope(member))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("network.json", "line 1", cause);
    assertThat(Topologies.read(file(member), warning -> {}).nodeCount()).isEqualTo(2);
  }
}
