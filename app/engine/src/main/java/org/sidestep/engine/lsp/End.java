package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import java.util.List;
import java.util.Optional;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.SwitchPort;

/** Where an LSP takes packets in or hands them out. */
@AutoValue
public abstract class End {
  public abstract Dpid dpid();

  /** If empty, packets may come in by any edge port, and go out to the host that they are for. */
  public abstract Optional<Integer> port();

  public static End of(Dpid dpid, Optional<Integer> port) {
    return new AutoValue_End(dpid, port);
  }

  /** Its edge ports in a fabric. */
  public final List<SwitchPort> ports(Fabric fabric) {
    int node = fabric.node(dpid());
    return node == Network.NONE
        ? List.of()
        : fabric.edgePorts(node).stream()
            .filter(edge -> port().isEmpty() || port().get() == edge.port())
            .collect(toImmutableList());
  }

  public final boolean contains(End other) {
    return dpid().equals(other.dpid()) && (port().isEmpty() || port().equals(other.port()));
  }

  /** As the operator would name it. */
  public final String name(Fabric fabric) {
    int node = fabric.node(dpid());
    return (node == Network.NONE ? dpid().uri() : fabric.network().nodes().get(node).id())
        + port().map(number -> "/" + number).orElse("");
  }
}
