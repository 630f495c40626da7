package org.sidestep.engine.balance;

import java.util.ArrayList;
import java.util.List;
import org.sidestep.engine.model.RoutingTables;
import org.sidestep.engine.model.RoutingTables.Column;

/** The tables that a search is at, with the traffic that they carry. */
final class SearchState {
  final Problem problem;
  final Loads loads;

  /** By destination. */
  final Entries[] entries;

  /** By destination and node: what leaves by the primary entry. */
  final double[][] flows;

  /** By destination, with repairs. Under link protection they are not kept up to date. */
  final Column[] columns;

  long marks;

  /** The tables must have the problem's protection. */
  SearchState(Problem problem, RoutingTables tables) {
    int nodes = problem.network().nodeCount();
    this.problem = problem;
    loads = new Loads(problem);
    entries = new Entries[nodes];
    flows = new double[nodes][];
    columns = new Column[nodes];
    marks = Score.marks(tables);
    Change change = new Change(problem.perBit.length);
    Shifts shifts = new Shifts(problem, change);
    for (int to = 0; to < nodes; to++) {
      columns[to] = tables.column(to);
      entries[to] = Entries.of(problem.network(), columns[to]);
      flows[to] = entries[to].flows(problem.rates[to]);
      change.clear();
      shifts.replace(columns[to], new double[nodes], columns[to], flows[to]);
      loads.apply(change, 1);
    }
  }

  /** A copy, without repairs. */
  RoutingTables tables() {
    List<Column> copies = new ArrayList<>();
    for (Entries one : entries) {
      copies.add(one.column());
    }
    return new RoutingTables(problem.network(), copies);
  }
}
