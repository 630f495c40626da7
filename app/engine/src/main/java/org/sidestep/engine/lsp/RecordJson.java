package org.sidestep.engine.lsp;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.SwitchPort;

/** The stored form of an LSP: its spec, and its paths so that a restart moves nothing. */
final class RecordJson {
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  private RecordJson() {}

  static String write(Lsp lsp) {
    ObjectNode json = JSON.createObjectNode().put("format", FORMAT);
    // Members that format 1 has gained are left out unless they are set.
    json.set(
        "spec",
        SpecJson.write(lsp.spec())
            .without(lsp.spec().mtu().isEmpty() ? List.of("mtu") : List.of()));
    ArrayNode directions = json.putArray("legs");
    for (UnidirectionalLsp direction : lsp.directions()) {
      ObjectNode entry =
          directions.addObject().put("id", direction.id()).put("meter", direction.meter());
      write(direction.ingress(), entry.putObject("ingress"));
      write(direction.egress(), entry.putObject("egress"));
      direction.active().ifPresent(path -> write(path, entry.putObject("active")));
      direction.backup().ifPresent(path -> write(path, entry.putObject("backup")));
      ArrayNode bypasses = entry.putArray("bypasses");
      direction
          .bypasses()
          .forEach(
              bypass ->
                  write(
                      bypass.path(),
                      bypasses.addObject().put("from", bypass.from()).put("to", bypass.to())));
      write(direction.revertivePath(), entry.putArray("home"));
      direction.withdrawal().ifPresent(why -> entry.put("withdrawn", true));
    }
    return json.toString();
  }

  private static void write(End end, ObjectNode json) {
    json.put("dpid", end.dpid().toString()).put("port", end.port().orElse(null));
  }

  private static void write(LspPath path, ObjectNode json) {
    write(path.spans(), json.put("label", path.label()).putArray("spans"));
    path.rates().forEach(json.putArray("rates")::add);
  }

  private static void write(List<Span> spans, ArrayNode json) {
    spans.forEach(
        span ->
            json.addArray()
                .add(span.from().dpid().toString())
                .add(span.from().port())
                .add(span.to().dpid().toString())
                .add(span.to().port()));
  }

  /** Throws {@link InvalidInputException} for a record that is damaged, or from a later version. */
  static Lsp read(String text) {
    try {
      JsonNode json = JSON.readTree(text);
      if (json.path("format").asInt() != FORMAT) {
        throw new InvalidInputException(
            "it has format "
                + json.path("format").asText("none")
                + ", and this version reads "
                + FORMAT);
      }
      LspSpec spec = SpecJson.read(json.path("spec"));
      checkArgument(json.path("legs").size() == (spec.twoWay() ? 2 : 1), "a direction is missing");
      List<UnidirectionalLsp> directions = new ArrayList<>();
      json.path("legs")
          .forEach(
              direction ->
                  directions.add(
                      direction(
                          direction,
                          directions.isEmpty() ? spec.selector() : spec.selector().reversed())));
      Lsp lsp = Lsp.of(spec, directions);
      checkArgument(
          JSON.readTree(write(lsp)).equals(json), "it has members that are missing or unknown");
      return lsp;
    } catch (JsonProcessingException e) {
      throw new InvalidInputException("it is not JSON", e);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(String.valueOf(e.getMessage()), e);
    }
  }

  private static UnidirectionalLsp direction(JsonNode json, Selector selector) {
    End ingress = end(json.path("ingress"));
    End egress = end(json.path("egress"));
    checkArgument(!ingress.dpid().equals(egress.dpid()), "both ends are at one switch");
    Optional<LspPath> active =
        Optional.ofNullable(json.get("active"))
            .map(path -> path(path, ingress.dpid(), egress.dpid()));
    checkArgument(active.isPresent() || !json.has("backup"), "it has a backup but no path");
    List<Span> spans = active.map(LspPath::spans).orElse(ImmutableList.of());
    List<Bypass> bypasses = new ArrayList<>();
    for (JsonNode bypass : json.path("bypasses")) {
      int from =
          number(
              bypass.path("from"),
              bypasses.isEmpty() ? 0 : Iterables.getLast(bypasses).to(),
              spans.size());
      int to = number(bypass.path("to"), from + 1, spans.size() + 1);
      bypasses.add(
          Bypass.of(
              from,
              to,
              path(bypass, spans.get(from).from().dpid(), spans.get(to - 1).to().dpid())));
    }
    return UnidirectionalLsp.builder(
            number(json.path("id"), 1, Claims.END_OF_LABELS),
            number(json.path("meter"), 1, Claims.END_OF_LABELS),
            selector,
            ingress,
            egress)
        .active(active)
        .backup(
            Optional.ofNullable(json.get("backup"))
                .map(path -> path(path, ingress.dpid(), egress.dpid())))
        .bypasses(bypasses)
        .withdrawal(
            json.has("withdrawn") ? Optional.of(PathRequirements.unmeasured()) : Optional.empty())
        .revertivePath(spans(json.path("home"), ingress.dpid(), egress.dpid()))
        .build();
  }

  private static End end(JsonNode json) {
    return End.of(
        Dpid.parse(json.path("dpid").asText()),
        json.hasNonNull("port")
            ? Optional.of(number(json.path("port"), 1, Integer.MAX_VALUE))
            : Optional.empty());
  }

  private static LspPath path(JsonNode json, Dpid from, Dpid to) {
    List<Long> rates = new ArrayList<>();
    json.path("rates").forEach(rate -> rates.add(rate.asLong(-1)));
    LspPath path =
        LspPath.of(
            number(json.path("label"), Claims.FIRST_LABEL, Claims.END_OF_LABELS),
            spans(json.path("spans"), from, to),
            rates);
    checkArgument(
        rates.stream().allMatch(rate -> path.isReserved() ? rate > 0 : rate == 0),
        "a path has wrong rates");
    return path;
  }

  private static List<Span> spans(JsonNode json, Dpid from, Dpid to) {
    List<Span> spans = new ArrayList<>();
    Set<Dpid> passed = Sets.newHashSet(from);
    Dpid at = from;
    for (JsonNode entry : json) {
      Span span = Span.of(port(entry, 0), port(entry, 2));
      checkArgument(
          span.from().dpid().equals(at) && passed.add(span.to().dpid()), "a path is broken");
      spans.add(span);
      at = span.to().dpid();
    }
    checkArgument(spans.isEmpty() || at.equals(to), "a path ends at the wrong switch");
    return spans;
  }

  private static SwitchPort port(JsonNode span, int index) {
    return SwitchPort.of(Dpid.parse(span.path(index).asText()), span.path(index + 1).asInt());
  }

  private static int number(JsonNode json, int least, int end) {
    checkArgument(
        json.isInt() && json.asInt() >= least && json.asInt() < end,
        "a number is missing or out of range");
    return json.asInt();
  }
}
