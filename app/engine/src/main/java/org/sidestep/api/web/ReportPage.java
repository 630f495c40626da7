package org.sidestep.api.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sidestep.api.answer.Answer;
import org.sidestep.api.answer.Json;

/** A what-if report as one HTML file, which holds its data, its styles and its scripts. */
final class ReportPage {
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final Pattern IMPORT =
      Pattern.compile("^import \\{[\\w\\s,]+} from \"\\./([\\w.-]+)\";$", Pattern.MULTILINE);

  private ReportPage() {}

  static String of(Answer data) {
    String style = inline(PageFiles.text("style.css"));
    String library = inline(PageFiles.text(PageFiles.LIBRARY));
    String script = joined("report.js", new HashSet<>());
    String policy =
        String.format(
            "default-src 'none'; script-src %s %s; style-src %s; base-uri 'none';"
                + " form-action 'none'; require-trusted-types-for 'script'",
            hash(library), hash(script), hash(style));
    // In JSON a '<' can only be in a string, where its escape cannot end the element.
    String json = Json.write(data).replace("<", "\\u003c");
    Map<String, String> parts =
        Map.of(
            "policy", policy, "style", style, "library", library, "script", script, "data", json);
    return SLOT.matcher(PageFiles.text("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(parts.get(slot.group(1)))));
  }

  /** A module with each import replaced by its text, once. So top-level names must be unique. */
  private static String joined(String module, Set<String> included) {
    return IMPORT
        .matcher(inline(PageFiles.text(module)))
        .replaceAll(
            line ->
                included.add(line.group(1))
                    ? Matcher.quoteReplacement(joined(line.group(1), included))
                    : "");
  }

  /** As a browser reads it, which is what it hashes. */
  private static String inline(String text) {
    return text.replace("\r\n", "\n");
  }

  private static String hash(String text) {
    byte[] digest = Hashing.sha256().hashString(text, UTF_8).asBytes();
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }
}
