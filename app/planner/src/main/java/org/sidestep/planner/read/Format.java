package org.sidestep.planner.read;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sidestep.engine.model.InvalidInputException;

/** The formats of topology files, and how each begins. */
enum Format {
  NODE_LINK("\\A\\s*+[{\\[]"),
  GRAPHML("\\A\\s*+<"),
  GML("(?i)(?<!\\S)graph\\s*+\\["),
  ROCKETFUEL("\\A(\\s*+#.*+)*+\\s*+\\S++[ \\t]++\\S++[ \\t]++[-+.\\d]++[ \\t]*+(\\n|\\z)");

  private final Pattern mark;

  Format(String mark) {
    this.mark = Pattern.compile(mark);
  }

  static Optional<Format> detect(String text) {
    return Stream.of(values()).filter(format -> format.mark.matcher(text).find()).findFirst();
  }

  static Format of(String text) {
    if (text.isBlank()) {
      throw new InvalidInputException("the file is empty");
    }
    String start = text.stripLeading();
    return detect(text)
        .orElseThrow(
            () ->
                Place.at(text, text.length() - start.length())
                    .error(
                        "not node-link JSON, GraphML, GML or Rocketfuel; it begins "
                            + Entry.quote(start.lines().findFirst().orElseThrow())));
  }

  Listing parse(Path file, String text, Consumer<String> warnings) {
    switch (this) {
      case NODE_LINK:
        return NodeLinkParser.parse(text);
      case GRAPHML:
        return GraphMlParser.parse(text);
      case ROCKETFUEL:
        return RocketfuelParser.parse(file, text, warnings);
      default:
        return GmlParser.parse(text);
    }
  }
}
