package org.sidestep.api;

import static org.sidestep.api.Parameter.flag;
import static org.sidestep.api.Parameter.list;
import static org.sidestep.api.Parameter.text;
import static org.sidestep.api.Parameter.whole;

import java.util.List;
import java.util.Optional;
import org.sidestep.api.Parameter.NameKind;
import org.sidestep.api.answer.DemandsAnswer;
import org.sidestep.api.answer.DetoursAnswer;
import org.sidestep.api.answer.EventsAnswer;
import org.sidestep.api.answer.LinksAnswer;
import org.sidestep.api.answer.PreviewAnswer;
import org.sidestep.api.answer.RoutesAnswer;
import org.sidestep.api.answer.StatusAnswer;
import org.sidestep.api.answer.TraceAnswer;
import org.sidestep.api.answer.VerifyAnswer;
import org.sidestep.api.answer.WhatIfAnswer;
import org.sidestep.engine.rules.Protocols;
import org.sidestep.engine.verify.Transport;
import org.sidestep.engine.verify.Verifier;
import org.sidestep.engine.verify.VlanTag;

/** The commands that ask about a running network and change nothing. */
final class NetworkCommands {
  private static final int MAX_PORT = 65_535;

  private NetworkCommands() {}

  static List<ApiCommand> all() {
    return List.of(
        status(), links(), detours(), routes(), trace(), verify(), events(), demands(), whatIf(),
        preview());
  }

  private static Operation get(String route, String summary, Parameter... parameters) {
    return new Operation(route, "GET " + route, summary, parameters);
  }

  private static ApiCommand status() {
    Operation get =
        get("status", "Show a controller's state, switches, hosts and problems.")
            .answers(
                StatusAnswer.class, (api, query) -> api.operator.status(api.hostProblems.get()));
    return new ApiCommand("status", get)
        .withExamples("status", "status --controller http://localhost:8181 --json");
  }

  private static ApiCommand links() {
    Operation get =
        get("links", "List a controller's links with their state and load.")
            .answers(LinksAnswer.class, (api, query) -> LinksAnswer.of(api.controller.snapshot()));
    return new ApiCommand("links", get).withExamples("links", "links --json");
  }

  private static ApiCommand detours() {
    Operation get =
        get("detours", "List overloaded links and what is detoured from each.")
            .answers(
                DetoursAnswer.class, (api, query) -> DetoursAnswer.of(api.controller.snapshot()));
    return new ApiCommand("detours", get).withExamples("detours");
  }

  private static ApiCommand routes() {
    Operation get =
        get(
                "routes",
                "List a controller's primary and backup routes.",
                text("node", "SWITCH", "Lists only this switch's routes").naming(NameKind.SWITCH),
                text("destination", "SWITCH", "Lists only routes to this switch")
                    .naming(NameKind.SWITCH))
            .answers(
                RoutesAnswer.class,
                (api, query) ->
                    api.operator.routes(query.optional("node"), query.optional("destination")));
    return new ApiCommand("routes", get).withExamples("routes --node s1 --destination s5");
  }

  private static ApiCommand trace() {
    Operation get =
        get(
                "trace",
                "Follow a packet through the rules that the switches report.",
                text("from", "FROM", "Names the sender: a host's MAC or IP address, or a switch")
                    .argument(true)
                    .naming(NameKind.ENDPOINT),
                text(
                        "to",
                        "TO",
                        "Names the receiver likewise, or as any MAC address or 'broadcast'")
                    .argument(true)
                    .naming(NameKind.ENDPOINT),
                list("fail", "WHAT", "Takes this link, node:NAME or srlg:NAME as down")
                    .naming(NameKind.LINK),
                whole(
                    "vlan",
                    "VID",
                    0,
                    4094,
                    "Gives the packet a VLAN tag of the host's own, with this id"),
                whole("pcp", "N", 0, 7, "Gives the host's own tag this priority"),
                text(
                        "protocol",
                        "NAME",
                        "Makes the packet tcp, udp, tcp6 or udp6, as giving a port does")
                    .oneOf("tcp", "udp", "tcp6", "udp6")
                    .orElse("udp"),
                whole("sourcePort", "N", 0, MAX_PORT, "Sets the TCP or UDP source port").orElse(0),
                whole("destinationPort", "N", 0, MAX_PORT, "Sets the TCP or UDP destination port")
                    .orElse(0),
                whole("dscp", "N", 0, 63, "Sets the DSCP").orElse(0))
            .answers(TraceAnswer.class, NetworkCommands::follow);
    return new ApiCommand("trace", get)
        .withExamples("trace 10.0.0.1 10.0.0.2", "trace s1 s3 --fail s1-s3");
  }

  private static TraceAnswer follow(Api api, Query query) {
    int vid = query.has("vlan") ? query.number("vlan") : 0;
    int pcp = query.has("pcp") ? query.number("pcp") : 0;
    List<VlanTag> tags = query.has("vlan", "pcp") ? List.of(VlanTag.of(vid, pcp)) : List.of();
    return api.operator.trace(
        query.text("from"),
        query.text("to"),
        query.all("fail"),
        tags,
        transport(query),
        query.number("dscp"));
  }

  private static Optional<Transport> transport(Query query) {
    if (!query.has("protocol", "sourcePort", "destinationPort")) {
      return Optional.empty();
    }
    String protocol = query.text("protocol");
    return Optional.of(
        Transport.of(
            protocol.endsWith("6") ? Protocols.IPV6 : Protocols.IPV4,
            protocol.startsWith("tcp") ? Protocols.TCP : Protocols.UDP,
            query.number("sourcePort"),
            query.number("destinationPort")));
  }

  private static ApiCommand verify() {
    Operation get =
        get(
                "verify",
                "Check the rules that the switches report under every failure of the protection.",
                whole(
                        "failures",
                        "N",
                        0,
                        Verifier.MAX_FAILURES,
                        "Tries this many failures at once: 0, 1 or 2. With two, a drop is allowed")
                    .orElse(1))
            .answers(
                VerifyAnswer.class, (api, query) -> api.operator.verify(query.number("failures")))
            .slow();
    return new ApiCommand("verify", get).withExamples("verify --live --failures 2");
  }

  private static ApiCommand events() {
    Operation get =
        get(
                "events",
                "List a controller's latest events, oldest first.",
                whole("limit", "N", 1, 1_000_000, "Lists this many, of the 1000 that are kept")
                    .orElse(100))
            .answers(
                EventsAnswer.class,
                (api, query) -> EventsAnswer.of(api.controller.events(), query.number("limit")));
    return new ApiCommand("events", get).withExamples("events --limit 20");
  }

  private static ApiCommand demands() {
    Operation get =
        get("demands", "List the measured traffic between switches, without that of LSPs.")
            .answers(DemandsAnswer.class, (api, query) -> api.demands.demands());
    return new ApiCommand("demands", get).withExamples("demands");
  }

  private static ApiCommand whatIf() {
    Operation get =
        get(
                "whatif",
                "Predict the loads and losses that failures would cause.",
                list(
                        "fail",
                        "WHAT",
                        "Examines this failure instead of all: a link, node:NAME, srlg:NAME, or several at once joined by '+'")
                    .naming(NameKind.LINK),
                text(
                        "sweep",
                        "SET",
                        "Goes through these failures, instead of those that are protected against: link, node or srlg")
                    .oneOf("link", "node", "srlg"),
                text(
                    "growth",
                    "AMOUNT",
                    "Grows the demands by a share, such as 20%, or by a factor, such as 1.2"),
                text(
                    "maxUtilization",
                    "SHARE",
                    "Answers no, with exit status 1, if a link is fuller than this in any state, such as 80% or 0.8"),
                flag(
                    "replanned",
                    "Predicts the state after the controller has re-planned, not while the switches cope alone"),
                flag(
                    "demands",
                    "measured",
                    "configured",
                    "Takes a controller's configured demands and its LSPs' reservations, not what it measures"))
            .answers(WhatIfAnswer.class, (api, query) -> api.demands.whatIf(query))
            .slow();
    return new ApiCommand("whatif", get).withExamples("whatif --live --sweep node");
  }

  private static ApiCommand preview() {
    Operation get =
        get(
                "preview",
                "Say what a scope would take, protect and conflict with.",
                list(
                    "take",
                    "SWITCH[/PORT]",
                    "Takes this switch or port, instead of all that is not left"),
                list("leave", "SWITCH[/PORT]", "Leaves this switch or port alone"))
            .answers(
                PreviewAnswer.class,
                (api, query) -> api.scope.preview(query, api.hostProblems.get()));
    return new ApiCommand("preview", get)
        .withExamples("preview", "preview --take s1 --take s2 --leave s2/1");
  }
}
