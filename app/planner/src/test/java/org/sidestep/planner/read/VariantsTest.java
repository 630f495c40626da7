package org.sidestep.planner.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Node;

/** Every reader, on files as they are really saved, and on damaged ones. */
class VariantsTest extends ReaderTestBase {
  private static final Map<String, UnaryOperator<String>> OF_ANY_TEXT =
      Map.of(
          "CRLF", text -> text.replace("\n", "\r\n"),
          "CR", text -> text.replace("\n", "\r"),
          "blank lines", text -> "\n" + text.replace("\n", "\n\n"),
          "no last line end", String::stripTrailing,
          "Ctrl-Z", text -> text + "\u001a",
          "trailing spaces", text -> text.replace("\n", " \t\n"),
          "separate accents", text -> Normalizer.normalize(text, Normalizer.Form.NFD));
  private static final Map<String, UnaryOperator<String>> OF_TABLES =
      Map.ofEntries(
          Map.entry("tabs", text -> text.replace(',', '\t')),
          Map.entry("bars", text -> text.replace(",", " | ")),
          Map.entry("decimal commas", VariantsTest::european),
          Map.entry("grouped with points", text -> european(text).replace("1250", "1.250")),
          Map.entry("grouped with spaces", text -> european(text).replace("1250", "1\u202f250")),
          Map.entry("grouped with commas", text -> text.replaceAll("1(250[.5]*)", "\"1,$1\"")),
          Map.entry("separator line", text -> "sep=;\n" + european(text)),
          Map.entry("quotes", text -> text.replaceAll("[^,\n]+", "\"$0\"")),
          Map.entry("padding", text -> text.replace(",", "\u00a0, ")),
          Map.entry("empty rows", text -> ",,\n" + text.replace("\n", "\n,,,\n")),
          Map.entry("empty columns", text -> text.replaceAll("(?m)^.+$", ",$0,,")),
          Map.entry("title", text -> "Links from Basel to Bern,,\n\n" + text),
          Map.entry("comments", text -> "# It's \"odd\n" + text + "# The end\n"),
          Map.entry("capitals", text -> header(text).toUpperCase(Locale.ROOT) + body(text)),
          Map.entry("wide brackets", text -> text.replace('(', '（').replace(')', '）')),
          Map.entry("Markdown fence", text -> "```csv\n" + text + "```\n"),
          Map.entry("header again", text -> text + header(text)));

  private static String european(String text) {
    return text.replace(',', ';').replaceAll("(?<![.\\d])(\\d+)\\.(\\d+)(?![.\\d])", "$1,$2");
  }

  private static String header(String text) {
    return text.substring(0, text.indexOf('\n'));
  }

  private static String body(String text) {
    return text.substring(text.indexOf('\n'));
  }

  private Object read(Sample sample, byte[] bytes) throws IOException {
    warnings.clear();
    return sample.read(Files.write(directory.resolve("file"), bytes), warnings::add);
  }

  private void assertAlike(Sample sample, Map<String, UnaryOperator<String>> changes)
      throws IOException {
    String clean = read(sample, sample.text().getBytes(UTF_8)).toString();
    for (String change : changes.keySet()) {
      byte[] changed = changes.get(change).apply(sample.text()).getBytes(UTF_8);
      assertThat(read(sample, changed).toString()).as(change).isEqualToIgnoringCase(clean);
    }
  }

  @ParameterizedTest
  @EnumSource
  void lineEndsAndSpacingChangeNothing(Sample sample) throws IOException {
    assertAlike(sample, OF_ANY_TEXT);
  }

  @ParameterizedTest
  @EnumSource(names = {"EDGE_TABLE", "DEMAND_LIST", "DEMAND_MATRIX", "LSP_TABLE"})
  void aSpreadsheetsHabitsChangeNothing(Sample sample) throws IOException {
    assertAlike(sample, OF_TABLES);
  }

  @ParameterizedTest
  @EnumSource
  void theEncodingChangesNothing(Sample sample) throws IOException {
    Object clean = read(sample, sample.text().getBytes(UTF_8));
    for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
      assertThat(read(sample, ("\uFEFF" + sample.text()).getBytes(charset))).isEqualTo(clean);
      assertThat(read(sample, sample.text().getBytes(charset))).isEqualTo(clean);
    }
    boolean ascii = sample.text().chars().allMatch(c -> c < 0x80);
    assertThat(read(sample, sample.text().getBytes("windows-1252"))).isEqualTo(clean);
    assertThat(warnings).filteredOn(w -> w.contains("windows-1252")).hasSize(ascii ? 0 : 1);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252, São Paulo, Malmö, Besançon",
    "windows-1250, Łódź, Gdańsk, Wrocław",
    "windows-1251, Москва, Казань, Новосибирск",
    "KOI8-R, Москва, Казань, Новосибирск",
    "windows-1253, Αθήνα, Θεσσαλονίκη, Πάτρα",
    "x-MacRoman, Zürich, Genève, Köln",
    "IBM850, Zürich, Genève, Köln",
    "Shift_JIS, 東京, 大阪, さいたま",
    "GBK, 北京, 上海, 广州",
    "windows-1251, Суни, Суриги, Уфа",
    "EUC-KR, 낟리셰, 몰짇, 후간",
    "EUC-KR, 서울, 부산, 인천"
  })
  void aCodePageIsToldAndNamed(String charset, String a, String b, String c) throws IOException {
    String links = String.format("source,target\n%s,%s\n%s,%s\n%s,%s\n", a, b, b, c, c, a);
    assertThat(read(links.getBytes(charset)).nodes()).extracting(Node::id).containsExactly(a, b, c);
    assertThat(warnings).singleElement().asString().contains("is read as", "save it as UTF-8");
  }

  /** As bytes alone, these are just as well Western letters. */
  @Test
  void theTopologysNamesSettleACodePage() throws IOException {
    byte[] file = "from,to,rate\nPlzeň,Győr,1M\n".getBytes("windows-1250");
    assertThat(
            DemandFiles.read(
                    Files.write(directory.resolve("d"), file),
                    Sample.labelled("Plzeň", "Győr"),
                    warnings::add)
                .all())
        .hasSize(1);
  }

  @Test
  void aWorkbookIsNamedAsOne() {
    assertThatThrownBy(() -> read("PK\3\4\0\0[Content_Types].xml"))
        .hasMessageEndingWith("save the sheet as CSV");
  }

  @ParameterizedTest
  @EnumSource
  void aDamagedFileIsReadOrRefusedInOneLine(Sample sample) throws IOException {
    byte[] clean = sample.text().getBytes(UTF_8);
    Random random = new Random(sample.ordinal());
    int rounds = Integer.getInteger("fuzz.rounds", 400);
    int refusals = 0;
    for (int i = 0; i < rounds; i++) {
      byte[] damaged = clean;
      for (int harm = random.nextInt(3); harm >= 0; harm--) {
        damaged = damage(damaged, random);
      }
      try {
        read(sample, damaged);
      } catch (InvalidInputException e) {
        assertThat(e.getMessage())
            .hasLineCount(1)
            .containsPattern("line \\d+, column \\d+: |no nodes|empty|no demands|may be");
        refusals++;
      } catch (RuntimeException e) {
        throw new AssertionError(new String(damaged, UTF_8), e);
      }
    }
    assertThat(refusals).isBetween(rounds / 10, rounds - 1);
  }

  /** Cuts the end off, changes a byte, or puts a mark, a copy or nothing in place of a stretch. */
  private static byte[] damage(byte[] bytes, Random random) {
    if (bytes.length == 0) {
      return bytes;
    }
    int at = random.nextInt(bytes.length);
    List<String> marks =
        List.of("\"", ",", ";", "\n", " ", "(", ")", "-", "#", "e999", "{", "<", ".");
    byte[] insert;
    switch (random.nextInt(6)) {
      case 0:
        return Arrays.copyOf(bytes, at);
      case 1:
        insert = new byte[] {(byte) random.nextInt()};
        break;
      case 2:
        int from = random.nextInt(bytes.length);
        insert = Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + random.nextInt(30)));
        break;
      case 3:
        insert = new byte[0];
        break;
      default:
        insert = marks.get(random.nextInt(marks.size())).getBytes(UTF_8);
    }
    int end = Math.min(bytes.length, at + random.nextInt(insert.length == 0 ? 20 : 2));
    return Bytes.concat(
        Arrays.copyOf(bytes, at), insert, Arrays.copyOfRange(bytes, end, bytes.length));
  }
}
