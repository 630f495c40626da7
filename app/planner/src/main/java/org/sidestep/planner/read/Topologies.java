package org.sidestep.planner.read;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;

/** Reads a topology in any supported format, which it tells from the content. */
public final class Topologies {
  private Topologies() {}

  /**
   * Reads node-link JSON, GraphML, GML, REPETITA, SNDlib, BRITE, Rocketfuel or an edge list.
   *
   * @param warnings gets one line for each thing dropped or assumed, once the file is accepted
   * @throws InvalidInputException with one line that names the file, the place and the cause
   */
  public static Network read(Path file, Consumer<String> warnings) {
    return TextFile.parse(
        file,
        List.of(),
        warnings,
        (text, notes) -> Assembler.assemble(listing(file, text, notes), notes));
  }

  /** The same for a controller, which is also handed the file's scope. */
  public static Network read(Path file, Consumer<String> warnings, Consumer<Scope> scope) {
    return TextFile.parse(
        file,
        List.of(),
        warnings,
        (text, notes) -> {
          Listing listing = listing(file, text, notes);
          Network network = Assembler.assemble(listing, notes);
          scope.accept(listing.scope.apply(network));
          return network;
        });
  }

  private static Listing listing(Path file, String text, Consumer<String> warnings) {
    switch (Format.of(text)) {
      case JSON:
        return NodeLinkParser.parse(text);
      case XML:
        return GraphMlParser.parse(text);
      case GML:
        return GmlParser.parse(text);
      case SNDLIB_XML:
        return SndlibXmlParser.parse(text).topology(warnings);
      case SNDLIB:
        return SndlibParser.parse(text).topology(warnings);
      case REPETITA:
        return RepetitaParser.topology(text, warnings);
      case REPETITA_DEMANDS:
        throw new InvalidInputException("these are REPETITA's demands; give its .graph file");
      case BRITE:
        return BriteParser.parse(text);
      default:
        return RocketfuelParser.fits(file, text)
            ? RocketfuelParser.parse(file, text, warnings)
            : EdgeListParser.parse(text, warnings);
    }
  }
}
