package org.sidestep.onos;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.TestStorageService;
import org.sidestep.engine.StoredFixtures;

/** The engine's tests show that a controller serves these records. */
class StoredMapTest {
  private static final String FILE = "onos-map.json";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final ConsistentMap<String, String> map =
      ReplicatedStore.mapIn(new TestStorageService()).get();

  static List<Path> fixtures() throws IOException {
    return StoredFixtures.having(FILE);
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void anEarlierVersionsMapOpensWholeAndTakesANewTermAndAWrite(Path fixture) throws IOException {
    JSON.readTree(fixture.resolve(FILE).toFile())
        .fields()
        .forEachRemaining(entry -> map.put(entry.getKey(), entry.getValue().asText()));

    assertThat(store().load()).isEqualTo(StoredFixtures.records(fixture));
    Head head = Head.of(map);
    head.swap(map, head.term() + 1, head.pieces());
    store().write(Map.of(), Set.of());

    assertThat(store().load()).isEqualTo(StoredFixtures.records(fixture));
    leaveAFixtureOfThisVersion();
  }

  private ReplicatedStore store() {
    return new ReplicatedStore(() -> map, Head.of(map).term());
  }

  private void leaveAFixtureOfThisVersion() throws IOException {
    Map<String, String> entries = new TreeMap<>();
    map.keySet().forEach(key -> entries.put(key, map.get(key).value()));
    Path target = Path.of(System.getProperty("sidestep.root"), "app/onos/target");
    JSON.writerWithDefaultPrettyPrinter()
        .writeValue(Files.createDirectories(target).resolve(FILE).toFile(), entries);
  }
}
