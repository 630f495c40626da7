package org.sidestep.engine.pipeline;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.lsp.Bypass;
import org.sidestep.engine.lsp.LspPath;
import org.sidestep.engine.lsp.LspSpec;
import org.sidestep.engine.lsp.Span;
import org.sidestep.engine.lsp.UnidirectionalLsp;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.pipeline.Stage.Phase;
import org.sidestep.engine.pipeline.SwitchProgram.Layer;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Flow;
import org.sidestep.engine.rules.FlowKey;
import org.sidestep.engine.rules.Protocols;

/**
 * Compiles one unidirectional LSP's rules in one switch. Every hop's group tries the bypass if
 * there is one, then the path itself, and then the reverse path; the head has the backup in place
 * of that. A packet that comes back along a bypass takes the path itself, and one that comes back
 * along the backup is dropped, so none loops.
 */
final class LspCompiler {
  /** Stands for the edge port at the head, which is never the port of a link. */
  private static final int EDGE = 0;

  private final Dpid dpid;
  private final Layer rules;
  private final UnidirectionalLsp direction;
  private final LspPath active;

  private LspCompiler(Dpid dpid, Layer rules, UnidirectionalLsp direction) {
    this.dpid = dpid;
    this.rules = rules;
    this.direction = direction;
    this.active = direction.active().orElseThrow();
  }

  /** Adds to a switch's rules those that it has for these unidirectional LSPs. */
  static void compile(List<CarriedLsp> directions, Dpid dpid, Layer rules) {
    Set<SwitchPort> selecting = new LinkedHashSet<>();
    for (CarriedLsp carried : directions) {
      LspCompiler compiler = new LspCompiler(dpid, rules, carried.direction());
      compiler.addPaths();
      if (carried.direction().ingress().dpid().equals(dpid)) {
        compiler.addHead(carried.spec(), carried.egressTag());
        selecting.addAll(carried.ingressPorts());
      } else if (carried.direction().egress().dpid().equals(dpid)) {
        compiler.addTail();
      }
    }
    if (!selecting.isEmpty() && !PolicyFlows.areIn(rules)) {
      selecting.forEach(
          port -> rules.replace(Phase.LSP_SELECTORS, 0, LspFlows.admitEdge(port.port())));
    }
  }

  private void addHead(LspSpec spec, int egressTag) {
    List<Action> actions =
        new ArrayList<>(List.of(Action.pushMpls(), Action.setMplsLabel(active.label())));
    actions.addAll(onward(active, 0, EDGE, bypassAt(0)));
    rules.put(Phase.LSP_HEADS, 0, Flow.of(LspFlows.head(direction), actions));
    Flow gate = LspFlows.gate(direction, egressTag);
    if (spec.rate() > 0) {
      rules.add(LspFlows.meter(spec, direction));
      gate = gate.meteredBy(direction.meter());
    }
    rules.put(Phase.LSP_HEADS, 1, gate);
    rules.put(Phase.LSP_HEADS, 1, LspFlows.unselected());
    rules.put(Phase.LSP_SELECTORS, 0, LspFlows.select(direction));
  }

  /** It goes in with the meters, as it must be there before any path leads to it. */
  private void addTail() {
    FlowKey tail = LspFlows.tail(direction);
    rules.put(
        Phase.LSP_METERS,
        0,
        direction
            .egress()
            .port()
            .map(port -> Flow.of(tail, List.of(Action.output(port))))
            .orElseGet(() -> Flow.of(tail, List.of()).thenTable(Tables.DELIVER)));
  }

  private void addPaths() {
    List<Span> spans = active.spans();
    for (int hop = 1; hop <= spans.size(); hop++) {
      enter(active, hop, spans.get(hop - 1).to(), bypassAt(hop));
    }
    direction.bypasses().forEach(this::addBypass);
    direction.backup().ifPresent(this::addBackup);
  }

  private void addBackup(LspPath backup) {
    for (int hop = 1; hop <= backup.spans().size(); hop++) {
      enter(backup, hop, backup.spans().get(hop - 1).to(), Optional.empty());
    }
    addReversePath(active);
    Span first = backup.spans().get(0);
    if (isHere(first.to()) && isRelabelledLater()) {
      relabel(backup);
    }
    if (isHere(first.from())) {
      List<Action> actions =
          new ArrayList<>(List.of(Action.popVlan(), Action.setMplsLabel(backup.label())));
      actions.addAll(
          queued(backup, output(first.from().port(), active.spans().get(0).from().port())));
      rules.put(Phase.LSP_BRANCHES, 0, LspFlows.turnedBack(active, actions));
    }
  }

  /**
   * A group that sets the backup's label would serve one LSP alone, and groups are dear. So the
   * next switch sets it, unless the two paths meet, where the active label has another meaning.
   */
  private boolean isRelabelledLater() {
    Dpid next = direction.backup().orElseThrow().spans().get(0).to().dpid();
    return next.equals(direction.egress().dpid())
        || active.spans().stream().noneMatch(span -> span.to().dpid().equals(next));
  }

  private void relabel(LspPath backup) {
    SwitchPort in = backup.spans().get(0).to();
    if (backup.spans().size() == 1) {
      enter(active, active.spans().size(), in, Optional.empty());
      return;
    }
    List<Action> actions = Lists.newArrayList(Action.setMplsLabel(backup.label()));
    actions.addAll(onward(backup, 1, in.port(), Optional.empty()));
    rules.put(Phase.LSP_BRANCHES, 0, LspFlows.onPath(active, in.port(), actions));
  }

  /** At either end of a bypass a packet is left with the active path's label, which decides. */
  private void addBypass(Bypass bypass) {
    LspPath path = bypass.path();
    List<Span> spans = path.spans();
    for (int hop = 1; hop < spans.size(); hop++) {
      SwitchPort in = spans.get(hop - 1).to();
      if (isHere(in)) {
        Action send =
            rules
                .groups()
                .failover(List.of(bucket(spans.get(hop).from(), in.port()), offBypass(path, in)));
        // The start of the bypass must be ready for what this flow turns back.
        rules.put(Phase.LSP_PATHS, 1, LspFlows.onBypass(path, queued(path, send)));
      }
    }
    addReversePath(path);
    SwitchPort start = spans.get(0).from();
    SwitchPort end = Iterables.getLast(spans).to();
    if (isHere(start)) {
      List<Action> restore = List.of(Action.popVlan(), Action.setMplsLabel(active.label()));
      rules.put(
          Phase.LSP_PATHS, 0, LspFlows.backFromBypass(path, restore).thenTable(Tables.LSP_LABEL));
    }
    if (isHere(end)) {
      Action pop = Action.popMpls(Protocols.MPLS);
      rules.put(
          Phase.LSP_PATHS, 0, LspFlows.onBypass(path, List.of(pop)).thenTable(Tables.LSP_LABEL));
    }
    enter(active, bypass.from(), start, Optional.empty());
    enter(active, bypass.to(), end, bypassAt(bypass.to()));
  }

  /**
   * Turns a packet back along a bypass. A label cannot be popped once the tag is on, so one comes
   * off here, and the other names the bypass until the packet is back at its start.
   */
  private static Bucket offBypass(LspPath bypass, SwitchPort in) {
    return bucket(
        in,
        in.port(),
        Action.popMpls(Protocols.MPLS),
        Action.pushVlan(),
        Action.setVlanVid(LspFlows.TURNED_BACK),
        Action.setVlanPcp(LspFlows.OFF_BYPASS),
        Action.setMplsLabel(bypass.label()));
  }

  /** Nothing is reserved for the reverse path, so there packets wait in the fabric's queue. */
  private void addReversePath(LspPath path) {
    for (Span span : path.spans().subList(0, path.spans().size() - 1)) {
      if (isHere(span.to())) {
        rules.put(
            Phase.LSP_PATHS,
            0,
            LspFlows.turnedBack(path, List.of(Action.output(span.to().port()))));
      }
    }
  }

  /** The flow for a path's packets that come in by this port before this hop. */
  private void enter(LspPath path, int hop, SwitchPort in, Optional<Bypass> bypass) {
    if (!isHere(in)) {
      return;
    }
    rules.put(Phase.LSP_PATHS, 0, LspFlows.labelled());
    if (hop < path.spans().size()) {
      // A bypass may end where the next begins, so the one downstream goes in first.
      rules.put(
          bypass.isPresent() ? Phase.LSP_BRANCHES : Phase.LSP_PATHS,
          bypass.isPresent() ? -hop : 0,
          LspFlows.onPath(path, in.port(), onward(path, hop, in.port(), bypass)));
      return;
    }
    Action pop = Action.popMpls(direction.selector().ethType());
    rules.put(
        Phase.LSP_PATHS,
        0,
        LspFlows.onPath(path, in.port(), List.of(pop))
            .writing(direction.id())
            .thenTable(LspFlows.TAIL_TABLE));
  }

  private List<Action> onward(LspPath path, int hop, int inPort, Optional<Bypass> bypass) {
    SwitchPort out = path.spans().get(hop).from();
    List<Bucket> buckets = new ArrayList<>();
    bypass
        .map(Bypass::path)
        .ifPresent(
            around ->
                buckets.add(
                    bucket(
                        around.spans().get(0).from(),
                        inPort,
                        Action.pushMpls(),
                        Action.setMplsLabel(around.label()))));
    buckets.add(bucket(out, inPort));
    if (hop > 0) {
      buckets.add(
          bucket(
              path.spans().get(hop - 1).to(),
              inPort,
              Action.pushVlan(),
              Action.setVlanVid(LspFlows.TURNED_BACK)));
    } else if (direction.backup().isPresent()) {
      LspPath backup = direction.backup().get();
      SwitchPort first = backup.spans().get(0).from();
      buckets.add(
          isRelabelledLater()
              ? bucket(first, inPort)
              : bucket(first, inPort, Action.setMplsLabel(backup.label())));
    }
    return queued(
        path, buckets.size() == 1 ? output(out.port(), inPort) : rules.groups().failover(buckets));
  }

  private boolean isHere(SwitchPort port) {
    return port.dpid().equals(dpid);
  }

  private Optional<Bypass> bypassAt(int hop) {
    return direction.bypasses().stream().filter(bypass -> bypass.from() == hop).findAny();
  }

  private static Bucket bucket(SwitchPort out, int inPort, Action... edits) {
    return Bucket.watching(
        out.port(),
        ImmutableList.<Action>builder().add(edits).add(output(out.port(), inPort)).build());
  }

  private static Action output(int port, int inPort) {
    return port == inPort ? Action.outputInPort() : Action.output(port);
  }

  private static List<Action> queued(LspPath path, Action send) {
    return path.isReserved()
        ? List.of(Action.setQueue(LspFlows.RESERVED_QUEUE), send)
        : List.of(send);
  }
}
