import static com.google.common.base.CaseFormat.LOWER_HYPHEN;
import static com.google.common.base.CaseFormat.UPPER_CAMEL;
import static com.google.common.base.CaseFormat.UPPER_UNDERSCORE;
import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.Parameter;
import org.sidestep.api.Parameter.NameKind;
import org.sidestep.api.Parameter.ValueKind;
import org.sidestep.api.Tunable;
import org.sidestep.api.answer.Json;

/**
 * A step of the build. From the engine's descriptions it writes what ONOS can read only from a
 * resource or from annotations: the component's property definitions, and Karaf's classes.
 */
public final class OnosGenerator {
  private static final String HEADER =
      "package org.sidestep.onos.shell;\n\n"
          + "import org.apache.karaf.shell.api.action.*;\n"
          + "import org.apache.karaf.shell.support.completers.StringsCompleter;\n\n"
          + "@org.apache.karaf.shell.api.action.lifecycle.Service\n";

  private OnosGenerator() {}

  /** Takes the directories of the classes and of the generated sources. */
  public static void main(String[] args) throws IOException {
    write(
        Path.of(args[0], "org/sidestep/onos/Sidestep.cfgdef"),
        Tunable.ALL.stream().map(OnosGenerator::property).collect(joining()));

    Map<String, String> classes = new HashMap<>();
    for (ApiCommand command : ApiCommand.ALL) {
      String name = LOWER_HYPHEN.to(UPPER_CAMEL, command.karafName());
      classes.put(name + ".java", command(name, command));
    }
    for (NameKind kind : NameKind.values()) {
      classes.put(
          completer(kind) + ".java",
          String.format(
              "public final class %1$s extends NameCompleter {\n  public %1$s() { super(%2$s.%3$s); }\n}\n",
              completer(kind), NameKind.class.getCanonicalName(), kind));
    }
    Path directory = Files.createDirectories(Path.of(args[1], "org/sidestep/onos/shell"));
    for (File old : directory.toFile().listFiles(file -> !classes.containsKey(file.getName()))) {
      Files.delete(old.toPath());
    }
    for (Map.Entry<String, String> source : classes.entrySet()) {
      write(directory.resolve(source.getKey()), HEADER + source.getValue());
    }
  }

  private static String property(Tunable setting) {
    return String.join(
        "|",
        setting.property(),
        setting.propertyType(),
        setting.defaultValue(),
        setting.meaning() + "\n");
  }

  private static String command(String name, ApiCommand command) {
    StringBuilder fields = new StringBuilder();
    int position = 0;
    for (Parameter option : command.options()) {
      boolean list = option.kind() == ValueKind.LIST;
      boolean flag = option.kind() == ValueKind.FLAG;
      fields.append(
          option.option().isEmpty()
              ? String.format(
                  "  @Argument(index = %s, name = \"%s\", required = %s",
                  position++, option.label().toLowerCase(Locale.ROOT), option.isRequired())
              : String.format("  @Option(name = \"%s\", multiValued = %s", option.option(), list));
      fields.append(", description = " + Json.write(option.help()) + ")\n");
      option
          .names()
          .ifPresent(kind -> fields.append("  @Completion(" + completer(kind) + ".class)\n"));
      if (!flag && !option.choices().isEmpty()) {
        String values = option.choices().stream().map(Json::write).collect(joining(", "));
        fields.append("  @Completion(value = StringsCompleter.class, values = {" + values + "})\n");
      }
      String type = list ? "java.util.List<String>" : flag ? "boolean" : "String";
      fields.append("  private " + type + " " + field(option) + ";\n\n");
    }
    return String.format(
        "@Command(scope = \"onos\", name = \"%2$s\", description = %3$s)\n"
            + "public final class %1$s extends ShellCommand {\n%4$s"
            + "  public %1$s() { super(\"%5$s\"); }\n\n"
            + "  @Override\n  java.util.List<Object> parsed() { return java.util.Arrays.asList(new Object[] {%6$s}); }\n}\n",
        name,
        command.karafName(),
        Json.write(command.summary()),
        fields,
        command.name(),
        command.options().stream().map(OnosGenerator::field).collect(joining(", ")));
  }

  /** The suffix keeps a parameter's name from being a keyword. */
  private static String field(Parameter option) {
    return option.name() + "Value";
  }

  private static String completer(NameKind kind) {
    return UPPER_UNDERSCORE.to(UPPER_CAMEL, kind.name()) + "Completer";
  }

  /** Leaves a file alone if it is right, so that the module is not compiled again. */
  private static void write(Path file, String text) throws IOException {
    if (!Files.exists(file) || !Files.readString(file).equals(text)) {
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
    }
  }
}
