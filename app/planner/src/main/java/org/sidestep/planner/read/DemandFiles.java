package org.sidestep.planner.read;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.sidestep.engine.model.Demands;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.NetworkNames;

/** Reads demands in any supported format, which it tells from the content. */
public final class DemandFiles {
  private DemandFiles() {}

  /**
   * Reads a list or a matrix in CSV, or the demands of REPETITA or SNDlib. The file names the
   * network's nodes by id or label, and the result by id.
   *
   * @param warnings gets one line for each thing dropped or assumed, once the file is accepted
   * @throws InvalidInputException with one line that names the file, the place and the cause
   */
  public static Demands read(Path file, Network network, Consumer<String> warnings) {
    NetworkNames names = new NetworkNames(network);
    return TextFile.parse(
        file,
        names.nodeNames(),
        warnings,
        (text, notes) -> parse(text, new DemandList(network, names, notes), notes));
  }

  private static Demands parse(String text, DemandList demands, Consumer<String> warnings) {
    switch (Format.of(text)) {
      case REPETITA_DEMANDS:
        RepetitaParser.demands(text, demands);
        break;
      case SNDLIB:
        SndlibParser.parse(text).demands(demands, warnings);
        break;
      case SNDLIB_XML:
        SndlibXmlParser.parse(text).demands(demands, warnings);
        break;
      case TABLE:
        DemandTable.parse(text, demands, warnings);
        break;
      default:
        throw Sheet.unknown(text, "expected demands in CSV, or those of REPETITA or SNDlib");
    }
    return demands.result();
  }
}
