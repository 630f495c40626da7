package org.sidestep.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sidestep.api.answer.LspAnswer;
import org.sidestep.api.answer.LspChangesAnswer;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.rules.SwitchRules;

/** What the operator can ask of LSPs. */
class LspApiTest extends LspRig {
  @Test
  void anAddedLspIsInstalledByTheAnswerAndLeavesNothingBehind() {
    Map<Dpid, SwitchRules> before = Map.copyOf(network.rules);
    JsonNode added = ok("POST", "lsps", VOICE);
    assertThat(added.path("installed").asBoolean()).isTrue();
    assertThat(Replies.text(LspAnswer.class, added))
        .isEqualTo(
            String.join(
                "\n",
                "LSP        voice",
                "State      protected",
                "Selects    10.0.0.1/32 to 10.0.1.0/24",
                "Bandwidth  6 Mb/s",
                "",
                "From n0 to n1",
                "ROLE     LABEL   RESERVES  PATH",
                "primary  524288  6 Mb/s    n0 > n1",
                "backup   524289  6 Mb/s    n0 > n2 > n1",
                ""));
    assertThat(added.at("/warnings/0").asText()).contains("no state directory");
    assertThat(ok("GET", "links", "").at("/links/0/reserved/primary").asLong())
        .isEqualTo(6_000_000);
    assertThat(ok("GET", "verify", "").at("/lsps/checked").asInt()).isEqualTo(1);
    assertThat(
            Replies.json(
                    new Api(network.controller)
                        .get("trace", Map.of("from", List.of("n0"), "to", List.of("n1"))))
                .at("/hops/1/labels/0")
                .asInt())
        .isEqualTo(524_288);
    assertThat(Replies.text(LspChangesAnswer.class, ok("DELETE", "lsps/voice", "")))
        .isEqualTo("Removed voice\n");
    assertThat(network.rules).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "POST|lsps|'name':'voice','to':'10.0.2.1'|400|already called 'voice'",
        "POST|lsps|'to':'10.9.0.0/16'|400|no known host has an address in 10.9.0.0/16",
        "POST|lsps|'to':'10.0.0.0/16'|400|are at 5 switches",
        "POST|lsps|'to':'10.0.0.0/24'|400|both ends are at switch n0",
        "POST|lsps|'to':'10.0.1.1/24'|400|write 10.0.1.0/24 for the network",
        "POST|lsps|'to':'fd00::1'|400|both be IPv4",
        "POST|lsps|'egress':'n9/1'|400|'n9'",
        "POST|lsps|'egress':'n1/2'|400|is no edge port; those of that switch are 1",
        "POST|lsps|'to':'10.0.1.0/24'|400|neither is the more specific",
        "POST|lsps|'from':'10.0.0.0/24','to':'10.0.1.1'|400|neither is the more specific",
        "POST|lsps|'bandwidth':'fast'|400|LSP 'other': bandwidth: 'fast' is not a rate",
        "POST|lsps|'bandwidth':-1|400|is not a rate",
        "POST|lsps|'bandwidth':6|400|from 1 kb/s",
        "POST|lsps|'bandwidth':null|400|give a bandwidth",
        "POST|lsps|'destinationPort':80|400|a port needs the protocol",
        "POST|lsps|'dscp':64|400|dscp: '64' is not a whole number from 0 to 63",
        "POST|lsps|'bandwith':1|400|unknown member 'bandwith'",
        "POST|lsps|'name':'a b'|400|a name is",
        "POST|lsps|'bandwidth':'11M'|409|10 Mb/s would fit",
        "POST|lsps|'delay':'1ms'|409|delay bound of 1 ms",
        "PATCH|lsps/voice|'name':'voice','bandwidth':'11M'|409|LSP 'voice' is refused",
        "PATCH|lsps/voice|'dscp':1|400|cannot be renamed",
        "DELETE|lsps/voize|'dscp':1|404|did you mean 'voice'",
        "PUT|lsps|'dscp':1|400|the body must be",
        "POST|status|'dscp':1|405|takes GET"
      })
  void badInputAndRefusalsChangeNothing(
      String method, String route, String members, int status, String message) throws IOException {
    ok("POST", "lsps", VOICE);
    List<Object> before =
        List.of(
            Map.copyOf(network.rules),
            network.store.load(),
            ok("GET", "links", "").findValues("reserved"));
    JsonNode body =
        new ObjectMapper()
            .readTree(
                ("{'name':'other','from':'10.0.0.1','to':'10.0.3.1','bandwidth':'1M',"
                        + members
                        + "}")
                    .replace('\'', '"'));
    Api.Reply reply = send(method, route, body.toString());
    assertThat(Replies.json(reply).path("error").asText()).contains(message);
    assertThat(reply.status()).isEqualTo(status);
    network.run(1000);
    assertThat(
            List.of(
                network.rules, network.store.load(), ok("GET", "links", "").findValues("reserved")))
        .isEqualTo(before);
  }

  @Test
  void aBodyThatIsNotOneSmallObjectIsRefused() {
    for (String body :
        List.of(
            "",
            "[]",
            "{'name'",
            "{'a':1,'a':2}",
            "{} {}",
            "[".repeat(100_000),
            "{'a':" + "9".repeat(100_000) + "}")) {
      assertThat(Replies.json(send("POST", "lsps", body)).path("error").asText())
          .startsWith("the body");
    }
  }

  @Test
  void theMoreSpecificSelectorWins() {
    ok("POST", "lsps", VOICE);
    JsonNode sip =
        ok(
            "POST",
            "lsps",
            VOICE
                .replace("voice", "sip")
                .replace("'6M'", "'3M','protocol':'udp','destinationPort':5060"));
    JsonNode trace =
        Replies.json(
            new Api(network.controller)
                .get(
                    "trace",
                    Map.of(
                        "from",
                        List.of("n0"),
                        "to",
                        List.of("n1"),
                        "destinationPort",
                        List.of("5060"))));
    assertThat(trace.at("/hops/1/labels/0")).isEqualTo(sip.at("/directions/0/primary/label"));
    assertThat(ok("GET", "verify", "").path("ok").asBoolean()).isTrue();
  }

  @Test
  void applyIsAllOrNothingAndAListingAppliesAsItIs() {
    ok("POST", "lsps", VOICE);
    String video = "{'name':'video','from':'10.0.2.1','to':'10.0.4.1','bandwidth':'RATE'}";
    assertThat(
            Replies.json(send("PUT", "lsps", "{'lsps':[" + video.replace("RATE", "11M") + "]}"))
                .at("/refusal/name")
                .asText())
        .isEqualTo("video");
    String wanted = "{'lsps':[" + video.replace("RATE", "9M") + "]}";
    assertThat(Replies.text(LspChangesAnswer.class, ok("PUT", "lsps", wanted, "dryRun", "true")))
        .startsWith("Would remove voice\nWould add video on n2 > n1 > n4, protected");
    assertThat(voice().path("state").asText()).isEqualTo("protected");
    ok("PUT", "lsps", wanted);
    assertThat(
            Replies.text(
                LspChangesAnswer.class, ok("PUT", "lsps", ok("GET", "lsps", "").toString())))
        .isEqualTo("1 LSP unchanged\n");
  }

  @Test
  void lspsOnTheSamePathsShareTheirGroups() {
    Set<Integer> groups = new HashSet<>();
    for (int port = 1; port <= 3; port++) {
      ok(
          "POST",
          "lsps",
          VOICE
              .replace("voice", "v" + port)
              .replace(
                  "'bandwidth':'6M'", "'bestEffort':true,'protocol':'udp','sourcePort':" + port));
      groups.add(network.rules.values().stream().mapToInt(rules -> rules.groups().size()).sum());
    }
    assertThat(groups).hasSize(1);
  }

  @Test
  void anUpdatedLspStaysWhereItIs() {
    JsonNode before = ok("POST", "lsps", VOICE);
    JsonNode after = ok("PATCH", "lsps/voice", "{'bandwidth':'9M'}");
    assertThat(after.findValues("label")).isEqualTo(before.findValues("label"));
    assertThat(network.rules.get(Dpid.of(1)).meters().get(1).kilobitsPerSecond()).isEqualTo(9000);
    ok("PATCH", "lsps/voice", "{'bestEffort':true}");
    assertThat(network.rules.get(Dpid.of(1)).meters()).doesNotContainKey(1);
  }
}
