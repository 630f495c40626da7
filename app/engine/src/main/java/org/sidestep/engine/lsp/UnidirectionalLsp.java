package org.sidestep.engine.lsp;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sidestep.engine.ftlbr.ProtectionLevel;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** One direction of an LSP, as it lies in the network. */
@AutoValue
public abstract class UnidirectionalLsp {
  /** Names it within its ingress switch. It stays while the ends do. */
  public abstract int id();

  /** The id of its meter in that switch, which a best-effort LSP leaves unused. */
  public abstract int meter();

  public abstract Selector selector();

  public abstract End ingress();

  public abstract End egress();

  /** Empty while it is down. */
  public abstract Optional<LspPath> active();

  public abstract Optional<LspPath> backup();

  /** In the order of the active path, which keeps its reservation and is their protection. */
  public abstract ImmutableList<Bypass> bypasses();

  /** The path that a failure or a drain took it off, and to which it will revert; else empty. */
  public abstract ImmutableList<Span> revertivePath();

  public abstract ProtectionLevel protectionLevel();

  /** Why it has less than was asked for, or than full protection. */
  public abstract Optional<String> shortfall();

  /**
   * Why it has no rules, though it keeps its paths and their reservations. Its packets then take
   * the fabric.
   */
  public abstract Optional<LspHealth> withdrawal();

  /** Starts with no path. */
  static Builder builder(int id, int meter, Selector selector, End ingress, End egress) {
    return new AutoValue_UnidirectionalLsp.Builder()
        .id(id)
        .meter(meter)
        .selector(selector)
        .ingress(ingress)
        .egress(egress)
        .bypasses(List.of())
        .revertivePath(List.of())
        .protectionLevel(ProtectionLevel.NONE);
  }

  abstract Builder toBuilder();

  /** Whether it has rules. */
  public final boolean isCarried() {
    return active().isPresent() && withdrawal().isEmpty();
  }

  /** The active path, the backup and the bypasses. */
  public final List<LspPath> paths() {
    return Stream.concat(
            Stream.concat(active().stream(), backup().stream()),
            bypasses().stream().map(Bypass::path))
        .collect(toImmutableList());
  }

  /** The spans that its packets take; none unless it is carried. */
  public final List<Span> taken() {
    if (!isCarried()) {
      return List.of();
    }
    List<Span> spans = new ArrayList<>(active().orElseThrow().spans());
    for (Bypass bypass : bypasses().reverse()) {
      spans.subList(bypass.from(), bypass.to()).clear();
      spans.addAll(bypass.from(), bypass.path().spans());
    }
    return spans;
  }

  /** Whether it claims every packet that another does. */
  public final boolean contains(UnidirectionalLsp other) {
    return ingress().contains(other.ingress()) && selector().contains(other.selector());
  }

  /** Greater than that of any other unidirectional LSP that contains it. */
  public final int specificity() {
    return selector().from().length()
        + selector().to().length()
        + selector().fields().size()
        + (ingress().port().isPresent() ? 1 : 0);
  }

  /** Whether spans of one of its paths keep off all that a fabric avoids. */
  public final boolean isClear(List<Span> spans, Fabric fabric) {
    int target = fabric.node(egress().dpid());
    return fabric.avoidance().isEmpty()
        || spans.stream()
            .map(span -> span.arc(fabric))
            .noneMatch(arc -> arc != Network.NONE && fabric.avoids(arc, target));
  }

  /**
   * The same, remembering where it was. The first path that a unidirectional LSP leaves is its
   * revertive path, however many follow.
   */
  final UnidirectionalLsp displacedFrom(UnidirectionalLsp was) {
    return was.revertivePath().isEmpty() && was.active().isPresent()
        ? toBuilder().revertivePath(was.active().get().spans()).build()
        : this;
  }

  final UnidirectionalLsp withoutPaths() {
    return toBuilder()
        .active(Optional.empty())
        .backup(Optional.empty())
        .bypasses(List.of())
        .protectionLevel(ProtectionLevel.NONE)
        .build();
  }

  /** Builds a {@link UnidirectionalLsp}. */
  @AutoValue.Builder
  abstract static class Builder {
    abstract Builder id(int id);

    abstract Builder meter(int id);

    abstract Builder selector(Selector selector);

    abstract Builder ingress(End end);

    abstract Builder egress(End end);

    abstract Builder active(Optional<LspPath> path);

    abstract Builder backup(Optional<LspPath> path);

    abstract Builder bypasses(List<Bypass> bypasses);

    abstract Builder revertivePath(List<Span> spans);

    abstract Builder protectionLevel(ProtectionLevel protectionLevel);

    abstract Builder shortfall(Optional<String> cause);

    abstract Builder withdrawal(Optional<LspHealth> why);

    abstract UnidirectionalLsp build();
  }
}
