package org.sidestep.cli;

import java.util.Set;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.sbr.Sbr;
import picocli.CommandLine.Option;

/** Which scheme fills the tables, and against what. */
final class SchemeOptions {
  @Option(names = "--scheme", paramLabel = "NAME", description = "How to fill the tables: sbr.")
  private String scheme = "sbr";

  @Option(names = "--protect", paramLabel = "WHAT", description = "What may fail: link.")
  private String protect = "link";

  /** Refuses a choice that this version lacks. */
  void check() {
    check("--scheme", scheme, "sbr", Set.of("nlb", "balanced"));
    check("--protect", protect, "link", Set.of("node", "srlg"));
  }

  String scheme() {
    return scheme;
  }

  String protect() {
    return protect;
  }

  RoutingTables tables(Network network) {
    return Sbr.tables(network);
  }

  private static void check(String option, String value, String available, Set<String> reserved) {
    if (!value.equals(available)) {
      String cause = reserved.contains(value) ? "is not available in this version" : "is unknown";
      throw new InvalidInputException(option + " " + value + " " + cause + "; use " + available);
    }
  }
}
