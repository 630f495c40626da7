package org.sidestep.engine.lsp;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.sidestep.engine.model.InvalidInputException;

/** What the operator wants changed, given the LSPs as they are when its turn comes. */
public final class Edit {
  private final boolean mayPlace;
  private final Function<Map<String, Lsp>, List<LspSpec>> put;
  private final Function<Map<String, Lsp>, Set<String>> remove;

  private Edit(
      boolean mayPlace,
      Function<Map<String, Lsp>, List<LspSpec>> put,
      Function<Map<String, Lsp>, Set<String>> remove) {
    this.mayPlace = mayPlace;
    this.put = put;
    this.remove = remove;
  }

  public static Edit add(LspSpec spec) {
    return new Edit(
        true,
        held -> {
          if (held.containsKey(spec.name())) {
            throw new InvalidInputException(
                "an LSP is already called '"
                    + spec.name()
                    + "'; update it, or choose another name");
          }
          return List.of(spec);
        },
        held -> Set.of());
  }

  /** Changes an LSP's spec. */
  static Edit update(String name, UnaryOperator<LspSpec> change) {
    return new Edit(
        true,
        held -> List.of(change.apply(UnknownLspException.find(name, held).spec())),
        held -> Set.of());
  }

  public static Edit remove(String name) {
    return new Edit(
        false, held -> List.of(), held -> Set.of(UnknownLspException.find(name, held).name()));
  }

  /** Makes these the only LSPs. They are admitted in this order. */
  public static Edit apply(List<LspSpec> specs) {
    Set<String> names = new HashSet<>();
    for (LspSpec spec : specs) {
      if (!names.add(spec.name())) {
        throw new InvalidInputException("two LSPs are called '" + spec.name() + "'");
      }
    }
    return new Edit(
        !specs.isEmpty(),
        held -> specs,
        held -> ImmutableSet.copyOf(Sets.difference(held.keySet(), names)));
  }

  /** Whether it may give an LSP a path. */
  public boolean mayPlace() {
    return mayPlace;
  }

  List<LspSpec> put(Map<String, Lsp> held) {
    return put.apply(held);
  }

  Set<String> remove(Map<String, Lsp> held) {
    return remove.apply(held);
  }
}
