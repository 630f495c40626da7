package org.sidestep.planner.read;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sidestep.engine.model.InvalidInputException;

/** Reads settings from {@code key = value} lines or a JSON object. The keys are the caller's. */
public final class SettingsFile {
  private static final Pattern SKIPPED = Pattern.compile("([#;].*|//.*|\\[[^\\]]*+\\]|---)?");
  private static final Pattern FLAG = Pattern.compile("(--[\\w-]++)\\h*+[=:]?\\h*+(.*)");
  private static final Pattern PAIR = Pattern.compile("([\\w .-]++)\\h*+[=:]\\h*+(.*)");
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1\\h*+([#;].*)?");

  private SettingsFile() {}

  /** One value of one key. */
  public static final class Setting {
    private final Path file;
    private final Place place;
    private final String key;
    private final String value;

    private Setting(Path file, Place place, String key, String value) {
      this.file = file;
      this.place = place;
      this.key = Entry.trim(key);
      this.value = value;
    }

    public String key() {
      return key;
    }

    /** Whether the key is this name, whatever its case, dashes and spaces. */
    public boolean isFor(String name) {
      return Columns.squash(key).equals(Columns.squash(name));
    }

    /** The file, the line and the column. */
    public String place() {
      return file + ": " + place;
    }

    /** The value, with a point if it is a number that has a decimal comma. */
    public String text() {
      return value.matches("\\d*,\\d+\\D*")
          ? new Numbers(Stream.of(), false).clean(value, "")
          : value;
    }

    /** A key alone says yes. */
    public boolean isYes() {
      return value.isEmpty() || YesNo.parse(value);
    }

    /** The value as a path that begins where the settings file lies. */
    public Path path() {
      return file.resolveSibling(value);
    }
  }

  /**
   * Gives the settings in file order. A JSON array gives one for each of its values.
   *
   * @throws InvalidInputException with one line that names the file, the place and the cause
   */
  public static List<Setting> read(Path file, Consumer<String> warnings) {
    return TextFile.parse(
        file,
        List.of(),
        warnings,
        (text, notes) ->
            Format.of(text) == Format.JSON
                ? JsonText.parse(text, json -> members(file, json))
                : lines(file, text));
  }

  private static List<Setting> members(Path file, JsonText json) throws IOException {
    if (!json.atObject()) {
      throw json.here().error("expected an object of settings, not an array");
    }
    List<Setting> settings = new ArrayList<>();
    while (json.nextMember()) {
      Place place = json.here();
      String key = json.name();
      JsonNode given = json.value();
      for (JsonNode value : given.isArray() ? given : List.of(given)) {
        if (value.isContainerNode() || value.asText().indexOf(0) >= 0) {
          throw place.error(Entry.quote(key) + " must be a number, a text, true or false");
        }
        if (!value.isNull()) {
          String text =
              value.canConvertToExactIntegral() && value.canConvertToLong()
                  ? Entry.id(value)
                  : Entry.text(value);
          settings.add(new Setting(file, place, key, text));
        }
      }
    }
    return settings;
  }

  private static List<Setting> lines(Path file, String text) {
    List<Setting> settings = new ArrayList<>();
    Iterator<String> lines = text.lines().map(Entry::trim).iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String line = lines.next();
      Place place = new Place(number, 1);
      if (!SKIPPED.matcher(line).matches()) {
        Matcher pair = (line.startsWith("--") ? FLAG : PAIR).matcher(line);
        if (!pair.matches()) {
          throw place.error("expected 'key = value', not " + Entry.quote(line));
        }
        Matcher quoted = QUOTED.matcher(pair.group(2));
        String value =
            quoted.matches() ? quoted.group(2) : pair.group(2).replaceFirst("\\h[#;].*", "");
        settings.add(new Setting(file, place, pair.group(1), Entry.trim(value)));
      }
    }
    return settings;
  }
}
