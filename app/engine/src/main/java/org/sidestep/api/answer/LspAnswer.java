package org.sidestep.api.answer;

import static org.sidestep.api.answer.AnswerParts.hyphenated;
import static org.sidestep.api.answer.AnswerParts.list;
import static org.sidestep.api.answer.AnswerParts.strings;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sidestep.engine.control.decide.LspRates;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.lsp.End;
import org.sidestep.engine.lsp.Lsp;
import org.sidestep.engine.lsp.LspHealth;
import org.sidestep.engine.lsp.LspPath;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.SpecJson;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.SwitchPort;

/** An LSP: what was asked for, its state, and the paths of each direction. */
@AutoValue
public abstract class LspAnswer implements Answer {
  @JsonUnwrapped
  public abstract Requested spec();

  public abstract String state();

  public abstract Optional<String> cause();

  public abstract boolean installed();

  @JsonProperty(required = true)
  public abstract ImmutableList<DirectionRow> directions();

  public abstract ImmutableList<String> warnings();

  static LspAnswer of(
      LspSpec spec,
      LspHealth health,
      boolean installed,
      ImmutableList<DirectionRow> directions,
      List<String> warnings) {
    return new AutoValue_LspAnswer(
        Json.convert(SpecJson.write(spec), Requested.class),
        hyphenated(health.state()),
        health.cause(),
        installed,
        directions,
        strings(warnings));
  }

  final LspAnswer withWarnings(ImmutableList<String> warnings) {
    return new AutoValue_LspAnswer(spec(), state(), cause(), installed(), directions(), warnings);
  }

  /** The state that the switches have confirmed. */
  static LspHealth health(Snapshot snapshot, Lsp lsp) {
    Lsp confirmed = snapshot.lsps().confirmed().get(lsp.name());
    return confirmed == null
        ? LspHealth.of(LspHealth.State.DOWN, "the switches have not confirmed its rules")
        : LspHealth.of(confirmed, snapshot.view().fabric());
  }

  /** What {@link SpecJson} writes, so that a listing can be applied again. */
  @AutoValue
  public abstract static class Requested implements Answer {
    public abstract String name();

    public abstract String from();

    public abstract String to();

    public abstract Optional<Long> bandwidth();

    public abstract boolean bestEffort();

    public abstract Optional<Double> delay();

    public abstract Optional<Integer> burst();

    public abstract Optional<Integer> mtu();

    /** A name such as {@code udp}, or else a number. */
    public abstract Optional<Object> protocol();

    public abstract Optional<Integer> sourcePort();

    public abstract Optional<Integer> destinationPort();

    public abstract Optional<Integer> dscp();

    public abstract Optional<String> ingress();

    public abstract Optional<String> egress();

    public abstract boolean twoWay();

    public abstract String protection();
  }

  /** One unidirectional LSP. It is displaced while it waits to revert to a path that it lost. */
  @AutoValue
  public abstract static class DirectionRow implements Answer {
    public abstract String ingress();

    public abstract String egress();

    public abstract Optional<Long> rate();

    public abstract Optional<Long> offered();

    public abstract Optional<Long> dropped();

    public abstract boolean onFabric();

    public abstract String protection();

    public abstract boolean displaced();

    public abstract Optional<PathRow> primary();

    public abstract Optional<PathRow> backup();

    public abstract ImmutableList<PathRow> partialPaths();

    static DirectionRow of(
        UnidirectionalLsp direction,
        LspRates rates,
        Fabric fabric,
        Function<LspPath, PathRow> path) {
      return new AutoValue_LspAnswer_DirectionRow(
          direction.ingress().name(fabric),
          direction.egress().name(fabric),
          rates.carried().map(Math::round),
          rates.offered().map(Math::round),
          rates.dropped().map(Math::round),
          !direction.isCarried(),
          direction.protectionLevel().toString(),
          !direction.revertivePath().isEmpty(),
          direction.active().map(path),
          direction.backup().map(path),
          list(direction.bypasses(), bypass -> path.apply(bypass.path())));
    }
  }

  /** A path, with the rate that it reserves on each link. */
  @AutoValue
  public abstract static class PathRow implements Answer {
    public abstract int label();

    public abstract ImmutableList<String> nodes();

    public abstract ImmutableList<String> links();

    public abstract ImmutableList<Long> reserved();

    static PathRow of(LspPath path, Fabric fabric, Map<SwitchPort, String> linkIds) {
      ImmutableList.Builder<String> nodes = ImmutableList.builder();
      nodes.add(node(path.spans().get(0).from(), fabric));
      path.spans().forEach(span -> nodes.add(node(span.to(), fabric)));
      ImmutableList<String> links =
          list(
              path.spans(),
              span -> linkIds.getOrDefault(span.from(), span.from() + "-" + span.to()));
      return new AutoValue_LspAnswer_PathRow(path.label(), nodes.build(), links, path.rates());
    }

    private static String node(SwitchPort port, Fabric fabric) {
      return End.of(port.dpid(), Optional.empty()).name(fabric);
    }
  }
}
