package org.sidestep.engine.lsp;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;

/** The labels, ids, meters and packets that legs have taken, whatever the network is like. */
final class Claims {
  /** MPLS keeps the labels below this for itself. */
  static final int FIRST_LABEL = 16;

  static final int END_OF_LABELS = 1 << 20;

  private final Numbers ids = new Numbers(1, END_OF_LABELS);
  private final Numbers plainLabels = new Numbers(FIRST_LABEL, LspPath.FIRST_RESERVED_LABEL);
  private final Numbers reservedLabels = new Numbers(LspPath.FIRST_RESERVED_LABEL, END_OF_LABELS);
  private final Map<Dpid, BitSet> meters = new HashMap<>();
  private final Map<Dpid, Map<Integer, Map.Entry<String, Leg>>> byIngress = new HashMap<>();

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

  void hold(String name, Leg leg) {
    mark(leg, true);
    byIngress
        .computeIfAbsent(leg.ingress().dpid(), dpid -> new LinkedHashMap<>())
        .put(leg.id(), Map.entry(name, leg));
  }

  void drop(Leg leg) {
    mark(leg, false);
    requireNonNull(byIngress.get(leg.ingress().dpid())).remove(leg.id());
  }

  /** An LSP that claims some of a leg's packets, where neither is the more specific. */
  Optional<String> rival(Leg leg) {
    for (Map.Entry<String, Leg> held :
        byIngress.getOrDefault(leg.ingress().dpid(), Map.of()).values()) {
      Leg other = held.getValue();
      if (leg.selector().overlaps(other.selector())
          && (leg.ingress().contains(other.ingress()) || other.ingress().contains(leg.ingress()))
          && leg.contains(other) == other.contains(leg)) {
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

  private void mark(Leg leg, boolean used) {
    ids.mark(leg.id(), used);
    meters.computeIfAbsent(leg.ingress().dpid(), dpid -> new BitSet()).set(leg.meter(), used);
    leg.paths()
        .forEach(
            path -> (path.isReserved() ? reservedLabels : plainLabels).mark(path.label(), used));
  }
}
