package org.sidestep.planner.export;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sidestep.api.text.Text;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Bridges;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.Node;

/** A topology for Graphviz. Links show their capacity and cost, and bridges are dashed. */
public final class Dot {
  private Dot() {}

  /** Nodes go by their position, so names appear only in labels, where all can be escaped. */
  public static String of(Network network) {
    StringBuilder dot = new StringBuilder("graph sidestep {\n  overlap=false;\n");
    dot.append("  node [shape=box, style=rounded];\n  edge [fontsize=10];\n");
    for (int n = 0; n < network.nodeCount(); n++) {
      Node node = network.nodes().get(n);
      List<String> lines = new ArrayList<>(List.of(node.id()));
      node.label().filter(label -> !label.equals(node.id())).ifPresent(lines::add);
      dot.append("  n").append(n).append(" [label=").append(label(lines)).append("];\n");
    }
    BitSet bridges = Bridges.of(network);
    for (int l = 0; l < network.linkCount(); l++) {
      dot.append("  n" + network.tail(2 * l) + " -- n" + network.head(2 * l))
          .append(" [label=" + label(lines(network.links().get(l))))
          .append(bridges.get(l) ? ", style=dashed];\n" : "];\n");
    }
    return dot.append("}\n").toString();
  }

  private static List<String> lines(Link link) {
    List<String> lines = new ArrayList<>();
    if (!link.id().equals(link.source() + "-" + link.target())) {
      lines.add(link.id());
    }
    String capacity =
        both(
            link.forward().capacity().map(Bandwidth::toString).orElse("?"),
            link.reverse().capacity().map(Bandwidth::toString).orElse("?"));
    String cost = both(number(link.forward().cost()), number(link.reverse().cost()));
    if (!capacity.equals("?")) {
      lines.add(capacity);
    }
    if (!cost.equals("1")) {
      lines.add("cost " + cost);
    }
    return lines;
  }

  private static String both(String forward, String reverse) {
    return Stream.of(forward, reverse).distinct().collect(Collectors.joining(", back "));
  }

  private static String number(double value) {
    return value == Math.rint(value) ? Long.toString((long) value) : Double.toString(value);
  }

  /** In a label Graphviz reads backslash escapes and HTML entities. */
  private static String label(List<String> lines) {
    return lines.stream()
        .map(Text::printable)
        .map(line -> line.replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;"))
        .collect(Collectors.joining("\\n", "\"", "\""));
  }
}
