import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sidestep.api.Tunable;

/** A step of the build. It writes the component's property definitions, for ONOS's {@code cfg}. */
public final class OnosGenerator {
  private OnosGenerator() {}

  /** Takes the directory of the classes. */
  public static void main(String[] args) throws IOException {
    StringBuilder definitions = new StringBuilder();
    for (Tunable setting : Tunable.ALL) {
      definitions
          .append(
              String.join(
                  "|",
                  setting.property(),
                  setting.propertyType(),
                  setting.defaultValue(),
                  setting.meaning()))
          .append('\n');
    }
    Path file = Path.of(args[0], "org/sidestep/onos/Sidestep.cfgdef");
    Files.createDirectories(file.getParent());
    Files.writeString(file, definitions);
  }
}
