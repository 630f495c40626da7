package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** A clean file of each format, with the reader that takes it. */
enum Sample {
  JSON("square.json", Sample::topology),
  GML("square.gml", Sample::topology),
  GRAPHML("square.graphml", Sample::topology),
  EDGE_TABLE("cities.csv", Sample::topology),
  EDGE_LIST("cities.edges", Sample::topology),
  REPETITA("cities.graph", Sample::topology),
  BRITE("cities.brite", Sample::topology),
  SNDLIB("cities.sndlib", Sample::topology),
  SNDLIB_XML("cities.xml", Sample::topology),
  DEMAND_LIST("list.csv", Sample::demands),
  DEMAND_MATRIX("matrix.csv", Sample::demands),
  REPETITA_DEMANDS("cities.demands", Sample::demands),
  SNDLIB_DEMANDS("cities.sndlib", Sample::demands),
  SNDLIB_XML_DEMANDS("cities.xml", Sample::demands),
  LSP_TABLE("lsps.csv", LspFiles::read),
  LSP_JSON("lsps.json", LspFiles::read),
  SETTINGS("settings.conf", Sample::settings);

  /** The ids are 0, 1 and 2. */
  static final Network CITIES = labelled("Zürich", "Genève", "Bern");

  private final String resource;
  private final BiFunction<Path, Consumer<String>, Object> reader;

  Sample(String resource, BiFunction<Path, Consumer<String>, Object> reader) {
    this.resource = resource;
    this.reader = reader;
  }

  static Network labelled(String... labels) {
    Network.Builder network = Network.builder();
    for (int i = 0; i < labels.length; i++) {
      network.add(Node.builder(String.valueOf(i)).label(labels[i]).build());
    }
    return network.build();
  }

  String text() throws IOException {
    try (InputStream in = Sample.class.getResourceAsStream(resource)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  Object read(Path file, Consumer<String> warnings) {
    return reader.apply(file, warnings);
  }

  private static Object topology(Path file, Consumer<String> warnings) {
    Network network = Topologies.read(file, warnings);
    return List.of(network.nodes(), network.links());
  }

  private static Object demands(Path file, Consumer<String> warnings) {
    return DemandFiles.read(file, CITIES, warnings);
  }

  private static Object settings(Path file, Consumer<String> warnings) {
    return SettingsFile.read(file, warnings).stream()
        .flatMap(setting -> Stream.of(setting.key(), setting.text()))
        .collect(Collectors.toList());
  }
}
