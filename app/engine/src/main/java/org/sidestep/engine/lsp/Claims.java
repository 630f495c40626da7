package org.sidestep.engine.lsp;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;

/**
 * The labels, ids, meters and packets that unidirectional LSPs have taken, whatever the network is
 * like.
 */
final class Claims {
  /** MPLS keeps the labels below this for itself. */
  static final int FIRST_LABEL = 16;

  static final int END_OF_LABELS = 1 << 20;

  private final IdPool ids = new IdPool(1, END_OF_LABELS);
  private final IdPool plainLabels = new IdPool(FIRST_LABEL, LspPath.FIRST_RESERVED_LABEL);
  private final IdPool reservedLabels = new IdPool(LspPath.FIRST_RESERVED_LABEL, END_OF_LABELS);
  private final Map<Dpid, BitSet> meters = new HashMap<>();
  private final Map<Dpid, Map<Integer, Map.Entry<String, UnidirectionalLsp>>> byIngress =
      new HashMap<>();

  int nextId() {
    return ids.next();
  }

  int nextLabel(boolean reserved) {
    return (reserved ? reservedLabels : plainLabels).next();
  }

  /**
   * A switch may have few meters, so this is the lowest that is free, unless the preferred one is.
   */
  int meter(Dpid dpid, Optional<Integer> preferred) {
    BitSet used = meters.getOrDefault(dpid, new BitSet());
    return preferred.filter(id -> !used.get(id)).orElse(used.nextClearBit(1));
  }

  void hold(String name, UnidirectionalLsp direction) {
    mark(direction, true);
    byIngress
        .computeIfAbsent(direction.ingress().dpid(), dpid -> new LinkedHashMap<>())
        .put(direction.id(), Map.entry(name, direction));
  }

  void drop(UnidirectionalLsp direction) {
    mark(direction, false);
    requireNonNull(byIngress.get(direction.ingress().dpid())).remove(direction.id());
  }

  /**
   * An LSP that claims some of a unidirectional LSP's packets, where neither is the more specific.
   */
  Optional<String> rival(UnidirectionalLsp direction) {
    for (Map.Entry<String, UnidirectionalLsp> held :
        byIngress.getOrDefault(direction.ingress().dpid(), Map.of()).values()) {
      UnidirectionalLsp other = held.getValue();
      if (direction.selector().overlaps(other.selector())
          && (direction.ingress().contains(other.ingress())
              || other.ingress().contains(direction.ingress()))
          && direction.contains(other) == other.contains(direction)) {
        return Optional.of(held.getKey());
      }
    }
    return Optional.empty();
  }

  /** How many labels, ids and meters are taken. */
  int count() {
    return ids.used()
        + plainLabels.used()
        + reservedLabels.used()
        + meters.values().stream().mapToInt(BitSet::cardinality).sum();
  }

  private void mark(UnidirectionalLsp direction, boolean used) {
    ids.mark(direction.id(), used);
    meters
        .computeIfAbsent(direction.ingress().dpid(), dpid -> new BitSet())
        .set(direction.meter(), used);
    direction
        .paths()
        .forEach(
            path -> (path.isReserved() ? reservedLabels : plainLabels).mark(path.label(), used));
  }
}
