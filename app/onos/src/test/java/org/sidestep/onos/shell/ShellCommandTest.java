package org.sidestep.onos.shell;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.CaseFormat;
import java.util.ArrayList;
import java.util.List;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.impl.action.command.DefaultActionPreparator;
import org.junit.jupiter.api.Test;
import org.sidestep.api.ApiCommand;
import org.sidestep.api.Query;

/** The generated classes, as Karaf's own parser fills them. */
class ShellCommandTest {
  private static Query parse(String name, String line) throws Exception {
    ShellCommand command = create(ApiCommand.named(name));
    new DefaultActionPreparator().prepare(command, null, new ArrayList<>(List.of(line.split(" "))));
    return ApiCommand.named(name).read(command.parsed());
  }

  private static ShellCommand create(ApiCommand command) throws Exception {
    String name = CaseFormat.LOWER_HYPHEN.to(CaseFormat.UPPER_CAMEL, command.karafName());
    return (ShellCommand)
        Class.forName(ShellCommand.class.getPackageName() + "." + name)
            .getConstructor()
            .newInstance();
  }

  @Test
  void everyDescribedCommandHasAClass() throws Exception {
    for (ApiCommand described : ApiCommand.ALL) {
      ShellCommand command = create(described);
      assertThat(command.getClass().getAnnotation(Command.class).name())
          .isEqualTo(described.karafName());
      assertThat(command.parsed()).hasSameSizeAs(described.options());
    }
  }

  @Test
  void optionsListsAndArgumentsReachTheirParameters() throws Exception {
    Query given = parse("trace", "--fail a-b --fail node:c --source-port 80 -j a 10.0.0.3");

    assertThat(given.all("fail")).containsExactly("a-b", "node:c");
    assertThat(List.of(given.text("from"), given.text("to"), given.text("sourcePort")))
        .containsExactly("a", "10.0.0.3", "80");
    assertThat(given.has("vlan", "protocol")).isFalse();
  }

  @Test
  void aFlagSetsItsValueAndAnOptionalArgumentMayBeLeftOut() throws Exception {
    Query given = parse("optimize", "--configured --apply");

    assertThat(given.all("demands")).containsExactly("configured");
    assertThat(given.all("apply")).containsExactly("true");
    assertThat(given.has("id", "cancel")).isFalse();
  }
}
