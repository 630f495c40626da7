package org.sidestep.engine.pipeline;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Flow;

/**
 * Makes each of the rules for a destination only once. Most switches have the same few port
 * numbers, so a large network needs a small fraction of the memory.
 */
final class SharedRules {
  private final Table<Integer, Long, Flow> primaryEntries = HashBasedTable.create();
  private final Table<Integer, Long, Flow> backupEntries = HashBasedTable.create();
  private final Table<Integer, List<Integer>, Flow> repairEntries = HashBasedTable.create();
  private final Map<Integer, Action> retags = new HashMap<>();

  Flow primaryEntry(int egressTag, NextHops hops) {
    return once(primaryEntries, egressTag, key(hops), () -> Flows.primaryEntry(egressTag, hops));
  }

  Flow backupEntry(int egressTag, NextHops hops) {
    return once(backupEntries, egressTag, key(hops), () -> Flows.backupEntry(egressTag, hops));
  }

  /** The signature must hold all else that the flow depends on. */
  Flow repairEntry(int egressTag, List<Integer> signature, Supplier<Flow> flow) {
    return once(repairEntries, egressTag, signature, flow);
  }

  /** Addresses the next copy of a flooded packet. */
  Action retag(int egressTag) {
    return retags.computeIfAbsent(egressTag, Action::setVlanVid);
  }

  /**
   * The metadata's own hash is the same for many pairs of ports. An odd factor keeps them distinct.
   */
  private static long key(NextHops hops) {
    return hops.metadata() * 0x9e37_79b9_7f4a_7c15L;
  }

  private static <K, V> V once(Table<Integer, K, V> made, int tag, K key, Supplier<V> make) {
    V rule = made.get(tag, key);
    if (rule == null) {
      rule = make.get();
      made.put(tag, key, rule);
    }
    return rule;
  }
}
