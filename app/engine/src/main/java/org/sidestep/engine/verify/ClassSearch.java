package org.sidestep.engine.verify;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.Table;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.SwitchPort;

/**
 * Tries every class of the packets that are bound for one host, or that are flooded.
 *
 * <p>It takes a sample of the packets that are left, and tries it under all failures. The walks
 * tell which other packets every switch on the path would have treated alike. Those are the
 * sample's class, and are done with. So a rule costs a class only where a packet really meets it.
 */
final class ClassSearch {
  /** From one source, besides a class for each LSP. */
  private static final int MAX_CLASSES = 4096;

  /** Once a source has so many classes with violations, more of them would tell nothing new. */
  private static final int MAX_VIOLATING_CLASSES = 16;

  /** A walker for floods remembers the whole network, and one for a host just the paths to it. */
  private static final int FLOOD_WALKERS = 8;

  private static final int HOST_WALKERS = 128;

  private final SimulatedNetwork network;
  private final Fabric fabric;
  private final FailureSet set;
  private final @Nullable LspTraffic lsps;
  private final Classifier classifier;
  private final Findings findings;
  private final Table<Packet, Integer, Walker> walkers = HashBasedTable.create();
  private int classLimit;

  /** With no {@code lsps}, whatever its ingress switch labels is left to {@link LspVerifier}. */
  ClassSearch(
      SimulatedNetwork network,
      FailureSet set,
      @Nullable LspTraffic lsps,
      Classifier classifier,
      Findings findings) {
    this.network = network;
    this.fabric = network.fabric();
    this.set = set;
    this.lsps = lsps;
    this.classifier = classifier;
    this.findings = findings;
    classLimit = MAX_CLASSES + (lsps == null ? 0 : lsps.size());
  }

  /** All calls on one search must have the same target. */
  void checkPair(Host source, Host target, int failures) {
    int size = network.fullSize(source.location(), target.location());
    findings.countPair(
        checkAll(
            classifier.space().sentBy(List.of()),
            () -> "from " + source.mac() + " to " + target.mac(),
            sample ->
                check(
                    walker(sample, size, HOST_WALKERS),
                    source.location(),
                    sample.between(source.mac(), target.mac()),
                    Optional.of(target.location()),
                    failures)));
  }

  /** Checks what is flooded from a port with these hosts, in the intact network. */
  void checkFloods(SwitchPort from, List<Host> hosts) {
    checkAll(
        classifier.space().sentBy(hosts),
        () -> "in floods from " + fabric.network().nodes().get(fabric.node(from.dpid())).id(),
        sample -> check(walker(sample, 0, FLOOD_WALKERS), from, sample, Optional.empty(), 0));
  }

  /** Returns the number of classes. {@code check} returns the class of the sample that it tried. */
  private int checkAll(int packets, Supplier<String> name, ToIntFunction<Packet> check) {
    Bdd sets = classifier.space().sets();
    int classes = 0;
    int violating = 0;
    int left = packets;
    while (left != Bdd.NONE && violating < MAX_VIOLATING_CLASSES && classes < classLimit) {
      long violations = findings.violationCount();
      int tried = check.applyAsInt(classifier.space().sample(left));
      left = sets.overflowed() ? Bdd.NONE : sets.minus(left, tried);
      classes++;
      violating += findings.violationCount() > violations ? 1 : 0;
    }
    if (sets.overflowed() || (left != Bdd.NONE && violating < MAX_VIOLATING_CLASSES)) {
      findings.addUnfinished(name.get());
      // The verification has failed, and must not take that long for every other source.
      classLimit = MAX_VIOLATING_CLASSES;
    }
    return classes;
  }

  /** Rules may treat two packets alike, and be right to drop only one. */
  private int check(
      Walker walker, SwitchPort from, Packet packet, Optional<SwitchPort> target, int failures) {
    int sameIntent = network.policy().alike(from, packet, classifier);
    int sameFate = walk(walker, from, packet, target, failures);
    return classifier.space().sets().and(sameIntent, sameFate);
  }

  private int walk(
      Walker walker, SwitchPort from, Packet packet, Optional<SwitchPort> target, int failures) {
    Walker.Probe probe = walker.probe(from, packet, target);
    OptionalInt label = probe.label();
    if (label.isPresent()) {
      LspTraffic traffic = lsps;
      if (traffic == null) {
        return probe.alikeAtIngress();
      }
      LspClaim lsp = traffic.labelling(from, label.getAsInt()).orElse(null);
      if (lsp != null) {
        Walker anySize = new Walker(network, packet, 0, false, classifier);
        Walker.Probe onLsp = anySize.probe(from, packet, traffic.exit(lsp, target));
        new FailureSearch(anySize, onLsp, set, findings)
            .runOnLsp(failures, failure -> traffic.survives(lsp, failure));
        return anySize.alike();
      }
    }
    walker.forgetAlike();
    new FailureSearch(walker, probe, set, findings).run(failures);
    return walker.alike();
  }

  /** Sources whose samples have the same headers share a walker, and what it remembers. */
  private Walker walker(Packet sample, int size, int keep) {
    Walker walker = walkers.get(sample, size);
    if (walker == null) {
      boolean forgetSource = !classifier.space().hasMacs() && !network.coreReadsSource();
      walker = new Walker(network, sample, size, forgetSource, classifier);
      if (walkers.size() < keep) {
        walkers.put(sample, size, walker);
      }
    }
    return walker;
  }
}
