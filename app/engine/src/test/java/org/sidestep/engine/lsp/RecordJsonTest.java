package org.sidestep.engine.lsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Resources;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sidestep.engine.model.InvalidInputException;

/** The fixture is what users have stored. It must never be edited, and must always open whole. */
class RecordJsonTest {
  private static String fixture() throws IOException {
    return new ObjectMapper()
        .readTree(Resources.getResource(RecordJsonTest.class, "format-1.json"))
        .toString();
  }

  @Test
  void formatOneOpensWhole() throws IOException {
    assertThat(RecordJson.write(RecordJson.read(fixture()))).isEqualTo(fixture());
  }

  @Test
  void aRecordWithAnyOneCharacterWrongIsReadOrRefusedInWords() throws IOException {
    String whole = fixture();
    int refused = 0;
    for (int at = 0; at < whole.length(); at++) {
      for (String wrong : List.of("", "0", "9", "-", "x", "[")) {
        try {
          new LspDatabase(
              List.of(RecordJson.read(whole.substring(0, at) + wrong + whole.substring(at + 1))));
        } catch (InvalidInputException e) {
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(whole.length());
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"active\"", "\"backup\"", "\"bypasses\"", "\"home\"", "\"dscp\""})
  void aMemberWhoseNameIsDamagedIsNotTakenForAbsent(String member) {
    assertThatThrownBy(() -> RecordJson.read(fixture().replace(member, "\"x\"")))
        .isInstanceOf(InvalidInputException.class);
  }
}
