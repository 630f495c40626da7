package org.sidestep.planner.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.InvalidInputException;

/** In the files, ~ ends a line and a backquote is a double quote. */
class LspFilesTest extends ReaderTestBase {
  private JsonNode lsps(String text) throws IOException {
    String file = text.replace('~', '\n').replace('`', '"');
    return LspFiles.read(Files.writeString(directory.resolve("l"), file), warnings::add);
  }

  @Test
  void aTableGivesWhatJsonSays() throws IOException {
    JsonNode wanted = new ObjectMapper().readTree(Sample.LSP_JSON.text());
    assertThat(lsps(Sample.LSP_TABLE.text())).isEqualTo(wanted);
    assertThat(lsps(Sample.LSP_JSON.text())).isEqualTo(wanted);
    assertThat(lsps(wanted.path("lsps").toString())).isEqualTo(wanted);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aSpreadsheetsValuesComeOutClean() throws IOException {
    assertThat(
            lsps("Name;From;To;BW;Best effort;Protocol;DSCP;Notes~a;p;q;1,5 M;FALSCH;TCP;46,0;hi")
                .at("/lsps/0")
                .toString()
                .replace("\"", ""))
        .isEqualTo("{name:a,from:p,to:q,bandwidth:1.5M,bestEffort:false,protocol:tcp,dscp:46}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,from,to,bw,mtu,dst port,protocol~a,10.0.0.1,10.0.0.2,1.500E+06,1.400E+03,5.004E+03,udp",
        "name;from;to;bw;mtu;dst port;protocol~a;10.0.0.1;10.0.0.2;1,500E+06;1,400E+03;5,004E+03;udp",
        "name;from;to;bw;mtu;dst port;protocol~a;10.0.0.1;10.0.0.2;1,5M;1.400E+03 B;5004,0;udp",
        "[{`name`: `a`, `from`: `10.0.0.1`, `to`: `10.0.0.2`, `bandwidth`: 1.5E+06, `mtu`: 1.400E+03, `destinationPort`: 5004.0, `protocol`: 17.0}]"
      })
  void aWholeNumberMayHaveAnExponentOrAZeroFraction(String file) throws IOException {
    JsonNode spec = SpecJson.write(SpecJson.read(lsps(file).at("/lsps/0")));
    assertThat(spec.toString().replace("\"", ""))
        .contains("bandwidth:1500000,", "mtu:1400,", "destinationPort:5004,", "protocol:udp,");
  }

  @Test
  void theEngineTakesWhatIsRead() throws IOException {
    String table =
        "NAME;FROM;TO;BANDWIDTH (MBIT/S);BURST (BYTES);MTU~a;10.0.0.1;10.0.0.2;1,5;15.000;1.400";
    LspSpec spec = SpecJson.read(lsps(table).at("/lsps/0"));
    assertThat(spec.bandwidth()).contains(Bandwidth.parse("1.5M"));
    assertThat(spec.burst()).contains(15_000);
    assertThat(spec.mtu()).contains(1400);
    ObjectNode listed = SpecJson.write(spec).put("state", "up").put("installed", true);
    listed.put("cause", "x").putArray("directions").addObject();
    listed.putArray("warnings");
    assertThat(SpecJson.read(lsps("[" + listed + "]").at("/lsps/0"))).isEqualTo(spec);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      value = {
        "name,from,to,protocl~a,p,q,tcp | line 1, column 4: unknown column 'protocl'; did you mean 'protocol'?",
        "name,from,to,twoWay~a,p,q,maybe | line 2, column 4: twoWay: 'maybe' is not yes or no",
        "name,from,to,dscp~a,p,q,4.5 | line 2, column 4: dscp: '4.5' is not a whole number",
        "name,from,to,bw~a,p,q,#DIV/0! | line 2, column 4: bandwidth: '#DIV/0!' is not a number",
        "name,from,to~a,p, | line 2, column 1: this LSP has no 'to'",
        "name,from,to~a,p,q~a,q,p | line 3, column 1: the name 'a' is already at line 2",
        "[{`name`: `a`, `form`: `p`}] | line 1, column 2: an LSP has no member 'form'; did you mean 'from'?",
        "[{`name`: [1]}] | line 1, column 11: name: '[1]' is not a single value",
        "{`name`: `a`} | line 1, column 1: the object has no \"lsps\"",
        "a,b,c | line 1, column 1: expected JSON, or the headings"
      })
  void aFaultOfFormIsRefusedWithItsPlace(String file, String message) {
    assertThatThrownBy(() -> lsps(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
