package org.sidestep.engine.plan;

import static org.sidestep.engine.model.Network.NONE;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.sidestep.engine.balance.Entries;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Components;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.Protection;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.SwitchPort;

/** Reads a plan and checks every entry. A refusal starts with the place, such as links[3]. */
public final class PlanReader {
  private static final int MAX_DEPTH = 20;
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final JsonNode json;

  private PlanReader(JsonNode json) {
    this.json = json;
  }

  /** Reads JSON that has been parsed, as {@link SavedPlan#parse} reads a text. */
  public static SavedPlan read(JsonNode json) {
    return new PlanReader(json).plan();
  }

  static JsonNode tree(String text) {
    try (JsonParser parser = MAPPER.createParser(text)) {
      // The Jackson of ONOS would overflow its stack.
      int depth = 0;
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        require(depth <= MAX_DEPTH, "it is nested too deeply to be a plan");
      }
      return MAPPER.readTree(text);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new InvalidInputException(
          (at == null ? "" : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": ")
              + "not valid JSON: "
              + e.getOriginalMessage()
                  .replaceFirst("(?s)(\n| \\((start marker|for \\w+ starting)).*", ""),
          e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private SavedPlan plan() {
    require(
        json.path("format").asText().equals(PlanWriter.FORMAT),
        "it is not a saved plan; 'sidestep plan --save FILE' writes one");
    JsonNode version = json.path("version");
    require(
        version.isInt() && version.intValue() == PlanWriter.VERSION,
        String.format(
            "version: this Sidestep reads plans of version %s, not %s",
            PlanWriter.VERSION, version.isMissingNode() ? "those without one" : version));
    String scheme = text(json, "scheme");
    String protect = text(json, "protect");
    Protection protection = at("protect", () -> Protection.parse(protect));
    Fabric fabric = fabric();
    Network network = fabric.network();
    JsonNode tables = array(json, "tables");
    require(
        tables.size() == network.nodeCount(),
        "tables: there are " + tables.size() + " for " + network.nodeCount() + " nodes");
    Checker checker = new Checker(network);
    List<RoutingTables.Column> columns = new ArrayList<>();
    for (JsonNode table : tables) {
      int to = columns.size();
      columns.add(at("tables[" + to + "]", () -> checker.entries(table, to).column()));
    }
    return new SavedPlan(fabric, new RoutingTables(network, columns), scheme, protection);
  }

  private Fabric fabric() {
    Network.Builder network = Network.builder();
    int position = 0;
    for (JsonNode node : array(json, "nodes")) {
      at(
          "nodes[" + position++ + "]",
          () ->
              network.add(
                  Node.builder(text(node, "id")).dpid(Dpid.parse(text(node, "dpid"))).build()));
    }
    List<Integer> ports = new ArrayList<>();
    Set<List<Object>> used = new HashSet<>();
    for (JsonNode link : array(json, "links")) {
      at(
          "links[" + ports.size() / 2 + "]",
          () -> {
            ports.add(port(link, "source", used));
            ports.add(port(link, "target", used));
            return network.add(
                Link.builder(text(link, "id"), text(link, "source"), text(link, "target")).build());
          });
    }
    return new Fabric(network.build(), ports, List.of(), List.of());
  }

  private static int port(JsonNode link, String end, Set<List<Object>> used) {
    JsonNode port = link.path(end + "Port");
    require(
        port.isInt() && SwitchPort.isUsable(port.intValue()), end + "Port must be a port number");
    require(
        used.add(List.of(text(link, end), port.intValue())),
        "port " + port + " of '" + text(link, end) + "' is used twice");
    return port.intValue();
  }

  private static String text(JsonNode parent, String member) {
    require(parent.path(member).isTextual(), member + " must be a string");
    return parent.path(member).asText();
  }

  private static JsonNode array(JsonNode parent, String member) {
    require(parent.path(member).isArray(), member + " must be an array");
    return parent.path(member);
  }

  private static void require(boolean condition, String cause) {
    if (!condition) {
      throw new InvalidInputException(cause);
    }
  }

  private static <T> T at(String place, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (InvalidInputException e) {
      throw new InvalidInputException(place + ": " + e.getMessage(), e);
    }
  }

  /** Reads the entries for one destination after another. */
  private static final class Checker {
    private final Network network;
    private final Components components;
    private final BitSet bridges;

    Checker(Network network) {
      this.network = network;
      components = Components.of(network);
      bridges = Bridges.of(network);
    }

    Entries entries(JsonNode table, int to) {
      require(
          text(table, "destination").equals(network.nodes().get(to).id()),
          "destination must be " + name(to) + ", as the tables follow the order of the nodes");
      Entries entries = new Entries(network);
      for (int node = 0; node < network.nodeCount(); node++) {
        entries.setPrimary(node, arc(table, "primary", node, to));
        entries.setBackup(node, arc(table, "backup", node, to));
        if (entries.primary(node) == NONE && isRouted(node, to)) {
          throw refusal("primary", node, to, "is missing");
        }
      }
      checkLoops(entries, to);
      for (int node = 0; node < network.nodeCount(); node++) {
        if (entries.backup(node) != NONE && !entries.isProtected(node)) {
          throw refusal("backup", node, to, "does not get round the primary link");
        }
        if (entries.backup(node) == NONE
            && isRouted(node, to)
            && !bridges.get(Network.linkOf(entries.primary(node)))) {
          throw refusal("backup", node, to, "is missing, although there is another way");
        }
      }
      return entries;
    }

    private boolean isRouted(int node, int to) {
      return node != to && components.connected(node, to);
    }

    private int arc(JsonNode table, String member, int node, int to) {
      JsonNode links = table.path(member);
      if (!links.isArray() || links.size() != network.nodeCount()) {
        throw new InvalidInputException(member + " must be an array with one element per node");
      }
      JsonNode link = links.path(node);
      if (link.isNull()) {
        return NONE;
      }
      if (!isRouted(node, to)) {
        throw refusal(member, node, to, "must be null, as there is no such route");
      }
      if (!link.isInt() || link.intValue() < 0 || link.intValue() >= network.linkCount()) {
        throw refusal(member, node, to, "must be the position of a link, not " + link);
      }
      int arc = 2 * link.intValue();
      if (network.tail(arc) != node && network.head(arc) != node) {
        String id = network.links().get(link.intValue()).id();
        throw refusal(member, node, to, "is link '" + id + "', which is not at that node");
      }
      return network.tail(arc) == node ? arc : Network.reverse(arc);
    }

    /** Each walk ends where an earlier one passed, unless it meets itself. */
    private void checkLoops(Entries entries, int to) {
      int[] walk = new int[network.nodeCount()];
      for (int start = 0; start < walk.length; start++) {
        int at = start;
        while (walk[at] == 0 && entries.primary(at) != NONE) {
          walk[at] = start + 1;
          at = network.head(entries.primary(at));
        }
        if (walk[at] == start + 1) {
          throw refusal("primary", at, to, "leads round a loop");
        }
      }
    }

    private InvalidInputException refusal(String member, int node, int to, String cause) {
      return new InvalidInputException(
          String.format(
              "%s[%s], the entry of %s for %s, %s", member, node, name(node), name(to), cause));
    }

    private String name(int node) {
      return "'" + network.nodes().get(node).id() + "'";
    }
  }
}
