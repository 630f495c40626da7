package org.sidestep.engine.model;

import java.util.function.IntPredicate;

/** Which nodes can reach each other once some links have failed. O(n + m). */
public final class Components {
  private final int[] component;
  private final int count;

  private Components(int[] component, int count) {
    this.component = component;
    this.count = count;
  }

  public static Components of(Network network) {
    return without(network, link -> false);
  }

  public static Components without(Network network, IntPredicate failedLink) {
    int[] component = new int[network.nodeCount()];
    int[] stack = new int[network.nodeCount()];
    int count = 0;
    for (int root = 0; root < component.length; root++) {
      if (component[root] != 0) {
        continue;
      }
      component[root] = ++count;
      stack[0] = root;
      for (int size = 1; size > 0; ) {
        int node = stack[--size];
        for (int i = 0; i < network.degree(node); i++) {
          int arc = network.arcFrom(node, i);
          if (component[network.head(arc)] == 0 && !failedLink.test(Network.linkOf(arc))) {
            component[network.head(arc)] = count;
            stack[size++] = network.head(arc);
          }
        }
      }
    }
    return new Components(component, count);
  }

  public int count() {
    return count;
  }

  public boolean connected(int node, int other) {
    return component[node] == component[other];
  }
}
