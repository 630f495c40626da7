package org.sidestep.planner.read;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.operator.Text;

/** Reads a topology in any supported format, which it tells from the content. */
public final class Topologies {
  private Topologies() {}

  /**
   * Reads node-link JSON, GraphML, GML or one of Rocketfuel's maps.
   *
   * @param warnings gets one line for each thing dropped or assumed, once the file is accepted
   * @throws InvalidInputException with one line that names the file, the place and the cause
   */
  public static Network read(Path file, Consumer<String> warnings) {
    List<String> noted = new ArrayList<>();
    Network network;
    try {
      String text = TextFile.read(file, noted::add);
      network = Assembler.assemble(Format.of(text).parse(file, text, noted::add), noted::add);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(Text.printable(file + ": " + e.getMessage()), e);
    }
    noted.forEach(warning -> warnings.accept(Text.printable(file + ": " + warning)));
    return network;
  }
}
