package org.sidestep.engine.control;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import java.util.Collection;
import java.util.List;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspSettings;
import org.sidestep.engine.lsp.LspState;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/** The LSPs as they should be, as the switches have them, and as they were measured. */
@AutoValue
public abstract class LspStatus {
  public abstract LspState wanted();

  /** As they were in the last update that ran to its end. */
  public abstract ImmutableSortedMap<String, Lsp> confirmed();

  /** In bit/s after the meter, by the id of each leg that has been counted. */
  public abstract ImmutableMap<Integer, Double> rates();

  /** The ports whose links drop a full-size packet with two labels. */
  public abstract ImmutableSet<SwitchPort> narrow();

  static LspStatus of(
      LspState wanted,
      ImmutableSortedMap<String, Lsp> confirmed,
      ImmutableMap<Integer, Double> rates,
      ImmutableSet<SwitchPort> narrow) {
    return new AutoValue_LspStatus(wanted, confirmed, rates, narrow);
  }

  /** One line for each narrow link that one of these LSPs would use. */
  public final List<String> mtuProblems(Collection<Lsp> lsps, Fabric fabric, LspSettings settings) {
    return narrow().isEmpty()
        ? List.of()
        : lsps.stream()
            .flatMap(lsp -> lsp.legs().stream())
            .flatMap(leg -> leg.paths().stream())
            .flatMap(path -> path.spans().stream())
            .filter(span -> narrow().contains(span.from()))
            .map(span -> span.arc(fabric))
            .filter(arc -> arc != Network.NONE)
            .map(Network::linkOf)
            .distinct()
            .sorted()
            .map(
                link ->
                    "link "
                        + fabric.network().links().get(link).id()
                        + " has an MTU below the "
                        + settings.linkMtu()
                        + " that LSPs need for packets of "
                        + settings.hostMtu()
                        + " bytes; raise it, or their full-size packets may be lost")
            .collect(toImmutableList());
  }
}
