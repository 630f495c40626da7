package org.sidestep.api;

import static org.sidestep.api.Parameter.flag;
import static org.sidestep.api.Parameter.text;

import com.google.common.base.CaseFormat;
import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sidestep.api.Parameter.NameKind;
import org.sidestep.api.Parameter.ValueKind;
import org.sidestep.api.answer.Json;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.api.answer.LspsAnswer;
import org.sidestep.engine.model.InvalidInputException;

/** The commands that manage LSPs. */
final class LspCommands {
  /** An option for each member of an LSP's JSON. The controller judges the values. */
  private static final List<Parameter> MEMBERS =
      List.of(
          text(
              "from",
              "PREFIX",
              "Selects the source addresses, such as 10.0.1.0/24, 10.0.0.1 or fd00::/64"),
          text("to", "PREFIX", "Selects the destination addresses"),
          text("bandwidth", "RATE", "Reserves this rate, such as 6M. Traffic above it is dropped"),
          flag("bestEffort", "Instead, reserves nothing and limits nothing"),
          text("delay", "TIME", "Bounds the delay from end to end, such as 60ms"),
          text("burst", "BYTES", "Gives the largest burst that the delay bound allows for"),
          text("mtu", "BYTES", "Gives the largest IP packet that the LSP must carry")
              .orElse("the hosts' MTU"),
          text("protocol", "PROTOCOL", "Selects only this IP protocol: tcp, udp, icmp or a number"),
          text("sourcePort", "PORT", "Selects only this TCP or UDP source port"),
          text("destinationPort", "PORT", "Selects only this TCP or UDP destination port"),
          text("dscp", "N", "Selects only this DSCP, from 0 to 63"),
          text("ingress", "PLACE", "Traffic enters at this SWITCH or SWITCH/PORT")
              .orElse("the switch of the hosts in --from")
              .naming(NameKind.SWITCH),
          text("egress", "PLACE", "Traffic leaves here")
              .orElse("the switch of the hosts in --to")
              .naming(NameKind.SWITCH),
          flag("twoWay", "Also carries the replies, with the same bandwidth"),
          text("protection", "KIND", "Accepts no less protection than this: node, link or none")
              .orElse("node"));

  private LspCommands() {}

  static List<ApiCommand> all() {
    return List.of(add(), list(), show(), update(), remove(), apply());
  }

  private static Parameter name() {
    return text("name", "NAME", "Names the LSP").argument(true);
  }

  private static ApiCommand add() {
    Operation post =
        new Operation("addLsp", "POST lsps", "Admit an LSP, or say why it does not fit.")
            .body("LspSpec")
            .refusal("Refusal")
            .answers(LspAnswer.class, (api, query) -> api.lsps.add(query.body()));
    ApiCommand.Action action =
        (shell, given) -> {
          Map<String, @Nullable Object> spec = spec(given);
          spec.put("name", given.text("name"));
          return post.call(shell, given, Json.write(spec));
        };
    return new ApiCommand("lsp add", post)
        .runs(action, withMembers(name()))
        .withSynopsis("NAME --from=PREFIX --to=PREFIX (--bandwidth=RATE | --best-effort) [OPTIONS]")
        .withExamples(
            "lsp add voice --from 10.0.0.1 --to 10.0.1.0/24 --bandwidth 6M",
            "lsp add web --from fd00::1 --to fd00::2 --best-effort --protocol tcp --two-way");
  }

  private static ApiCommand list() {
    Operation get =
        new Operation("listLsps", "GET lsps", "List the LSPs with their paths and states.")
            .answers(LspsAnswer.class, (api, query) -> api.lsps.list());
    return new ApiCommand("lsp list", get).withExamples("lsp list");
  }

  private static ApiCommand show() {
    Operation get =
        new Operation(
                "showLsp",
                "GET lsps/{name}",
                "Show an LSP's paths, labels and reservations.",
                name().naming(NameKind.LSP))
            .answers(LspAnswer.class, (api, query) -> api.lsps.show(query.text("name")));
    return new ApiCommand("lsp show", get).withExamples("lsp show voice --json");
  }

  private static ApiCommand update() {
    Parameter name = name().naming(NameKind.LSP);
    Parameter clear =
        Parameter.list("clear", "OPTION", "Takes options away, such as delay or delay,two-way");
    Operation patch =
        new Operation(
                "updateLsp",
                "PATCH lsps/{name}",
                "Change what is given of an LSP. If that does not fit, it stays as it was.",
                name)
            .body("LspSpec")
            .refusal("Refusal")
            .answers(
                LspAnswer.class, (api, query) -> api.lsps.update(query.text("name"), query.body()));
    return new ApiCommand("lsp update", patch)
        .runs(
            (shell, given) -> patch.call(shell, given, Json.write(spec(given))),
            withMembers(name, clear))
        .withExamples("lsp update voice --bandwidth 8M --clear delay");
  }

  private static ApiCommand remove() {
    Operation delete =
        new Operation(
                "removeLsp",
                "DELETE lsps/{name}",
                "Remove an LSP. Its traffic goes back to the fabric.",
                name().naming(NameKind.LSP))
            .answers(LspChangesAnswer.class, (api, query) -> api.lsps.remove(query.text("name")));
    return new ApiCommand("lsp remove", delete).withExamples("lsp remove voice");
  }

  private static ApiCommand apply() {
    Parameter file =
        Parameter.of(
                ValueKind.FILE,
                "file",
                "FILE",
                "Holds every wanted LSP, as JSON or, for the CLI, as CSV")
            .argument(true);
    Operation put =
        new Operation(
                "applyLsps",
                "PUT lsps",
                "Make the LSPs those of a file, removing all others; or change nothing.",
                ChangeCommands.dryRun())
            .body("LspSpecs")
            .refusal("Refusal")
            .answers(
                LspChangesAnswer.class,
                (api, query) -> api.lsps.apply(query.flag("dryRun"), query.body()));
    return new ApiCommand("lsp apply", put)
        .runs(
            (shell, given) -> put.upload(shell, given, given.text("file")),
            file,
            ChangeCommands.dryRun())
        .withExamples("lsp apply lsps.csv --dry-run");
  }

  private static Parameter[] withMembers(Parameter name, Parameter... more) {
    List<Parameter> all = new ArrayList<>(List.of(name));
    all.addAll(MEMBERS);
    all.addAll(List.of(more));
    return all.toArray(new Parameter[0]);
  }

  /** The members that the options give, and null for those that they clear. */
  private static Map<String, @Nullable Object> spec(Query given) {
    Map<String, @Nullable Object> spec = new LinkedHashMap<>();
    for (Parameter member : MEMBERS) {
      given
          .optional(member.name())
          .ifPresent(
              text -> spec.put(member.name(), member.kind() == ValueKind.FLAG ? true : text));
    }
    for (String option :
        Splitter.on(',').omitEmptyStrings().split(String.join(",", given.all("clear")))) {
      String name = option.replaceFirst("^--", "");
      String member =
          name.contains("-") ? CaseFormat.LOWER_HYPHEN.to(CaseFormat.LOWER_CAMEL, name) : name;
      if (spec.put(member, null) != null) {
        throw new InvalidInputException("--" + name + " is both given and cleared");
      }
    }
    return spec;
  }
}
