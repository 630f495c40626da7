package org.sidestep.engine.model;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Finds the failure that a person means, or refuses the name and suggests another. */
public final class FailureNames {
  private static final Splitter AT_ONCE = Splitter.on(CharMatcher.anyOf("+,")).trimResults();

  private final Network network;
  private final NetworkNames names;
  private final Set<String> groups;

  public FailureNames(Network network) {
    this.network = network;
    names = new NetworkNames(network);
    groups =
        network.links().stream().flatMap(link -> link.srlgs().stream()).collect(toImmutableSet());
  }

  /**
   * A link by its id or as {@code A-B}, {@code node:NAME} or {@code srlg:NAME}; or several of them
   * at once, joined by {@code +} or a comma. A prefix may be left out where that leaves no doubt.
   */
  public Failure failure(String text) {
    List<String> parts = AT_ONCE.splitToList(text);
    if (parts.size() == 1 || isWhole(text)) {
      return single(text);
    }
    List<Failure> failures = new ArrayList<>();
    parts.forEach(part -> failures.add(single(part)));
    return Failure.all(failures);
  }

  /** Whether the separators in a text belong to one name. */
  private boolean isWhole(String text) {
    return network.linkIndex(text) != Network.NONE
        || names.isNode(without(Failure.NODE_PREFIX, text))
        || groups.contains(without(Failure.GROUP_PREFIX, text));
  }

  private Failure single(String name) {
    if (network.linkIndex(name) != Network.NONE) {
      return Failure.link(network, network.linkIndex(name));
    }
    if (names.isNode(name) && groups.contains(name)) {
      throw new InvalidInputException(
          String.format("'%1$s' is a node and a group; give node:%1$s or srlg:%1$s", name));
    }
    if (name.startsWith(Failure.NODE_PREFIX) || names.isNode(name)) {
      return Failure.node(network, names.node(without(Failure.NODE_PREFIX, name)));
    }
    if (name.startsWith(Failure.GROUP_PREFIX) || groups.contains(name)) {
      String group = without(Failure.GROUP_PREFIX, name);
      if (!groups.contains(group)) {
        throw new InvalidInputException(
            "no shared-risk group is called '" + group + "'" + Suggestions.hint(group, groups));
      }
      return Failure.group(network, group);
    }
    return Failure.link(network, names.link(name));
  }

  private static String without(String prefix, String name) {
    return name.startsWith(prefix) ? name.substring(prefix.length()) : name;
  }
}
