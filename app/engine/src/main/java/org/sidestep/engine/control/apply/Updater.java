package org.sidestep.engine.control.apply;

import com.google.common.collect.ImmutableSetMultimap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.sidestep.engine.control.Event;
import org.sidestep.engine.control.LoopContext;
import org.sidestep.engine.control.compile.Compilation;
import org.sidestep.engine.control.compile.Plan;
import org.sidestep.engine.control.decide.Target;
import org.sidestep.engine.control.observe.Installed;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Feature;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.pipeline.Program;
import org.sidestep.engine.pipeline.Step;

/** Brings the switches to a target, one update at a time, and tries again while they refuse. */
public final class Updater {

  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Installed installed;
  private final LoopContext loop;
  private final HandBack handBack;
  private final HeldLsps held = new HeldLsps();
  private final RefusedFeatures features;
  private final Rejections rejections;

  private Plan plan = Plan.empty();
  private Network network = plan.fabric().network();
  private Optional<Target> lastReached = Optional.empty();
  private Set<Dpid> unreachable = Set.of();
  private boolean running;
  private boolean rulesInDoubt;
  private boolean reached;
  private boolean whole;
  private boolean moving;
  private boolean moved;
  private Optional<Plan> confirmed = Optional.empty();
  private Optional<String> stall = Optional.empty();
  private Duration retryAt = Duration.ZERO;
  private long updates;
  private long rulesChanged;

  public Updater(LoopContext loop, Installed installed, HandBack handBack) {
    this.loop = loop;
    this.installed = installed;
    this.handBack = handBack;
    features = new RefusedFeatures(loop, installed);
    rejections =
        new Rejections(
            installed,
            features,
            held,
            () -> {
              stall = Optional.empty();
              retryAt = loop.now();
            });
    installed.onDoubt(this::doubt);
  }

  /** The latest plan, which the switches may not hold yet. */
  public Plan plan() {
    return plan;
  }

  /** Why the switches cannot be brought to the whole target. */
  public Optional<String> stall() {
    return stall.or(held::refusal);
  }

  /** What is off or put off, while the rest goes on. */
  public List<String> problems() {
    List<String> lines = new ArrayList<>(features.problems());
    held.delay().ifPresent(lines::add);
    return lines;
  }

  public ImmutableSetMultimap<Dpid, Feature> refused() {
    return features.all();
  }

  /** Whether some LSP is kept on paths that it should have left. */
  public boolean holdsLsps() {
    return held.keepsOldPaths();
  }

  public boolean isRunning() {
    return running;
  }

  public long updates() {
    return updates;
  }

  public long rulesChanged() {
    return rulesChanged;
  }

  /** Whether the switches hold as much of a target as they will take. */
  public boolean hasReached(Target target) {
    return !running && !rulesInDoubt && plan.meets(attainable(target));
  }

  /** The same for the target of the latest round. */
  public boolean hasReached() {
    return reached;
  }

  /** The plan of an update that has run to its end since this was last asked. */
  public Optional<Plan> takeConfirmed() {
    Optional<Plan> latest = confirmed;
    confirmed = Optional.empty();
    return latest;
  }

  /** Whether such an update has moved traffic to other links since this was last asked. */
  public boolean takeMoved() {
    boolean any = moved;
    moved = false;
    return any;
  }

  private Target attainable(Target target) {
    return target.with(held.attainable(target.lsps()));
  }

  private void doubt() {
    rulesInDoubt = true;
    retryAt = loop.now();
  }

  /**
   * Takes this round's target. If an update is due, it returns as much of the target as the
   * switches can be given now, and expects that to be compiled and passed to {@link #apply}.
   *
   * @param known whether it is known yet which rules are wanted
   */
  public Optional<Target> review(Target target, boolean known) {
    boolean allowed = !handBack.release(running) && known;
    Network present = target.view().fabric().network();
    if (!present.equals(network)) {
      retryAt = loop.now();
    }
    if (!target.view().unreachable().keySet().equals(unreachable)) {
      // What an update has waited for is now planned round, or is back.
      unreachable = target.view().unreachable().keySet();
      stall = Optional.empty();
      retryAt = loop.now();
    }
    network = present;
    held.review(target.lsps(), unreachable, loop.now());
    features.review(target.view().tags().keySet());
    rejections.review();
    reached = hasReached(target);
    if (allowed && reached) {
      handBack.empty();
    }
    boolean informed =
        !rejections.isBusy() && target.view().fabric().limits().refused().equals(features.all());
    if (reached || running || !allowed || !informed || loop.now().compareTo(retryAt) < 0) {
      return Optional.empty();
    }
    Target attainable = attainable(target);
    Optional<Target> roomier = roomier(attainable);
    whole = roomier.isEmpty();
    return Optional.of(roomier.orElse(attainable));
  }

  /**
   * An update adds before it removes, so routes that need room follow an update that only makes it.
   */
  private Optional<Target> roomier(Target target) {
    return lastReached
        .filter(last -> rejections.needsRoom())
        .map(
            last ->
                last.with(HeldLsps.clearOf(last.lsps(), target.view().fabric().limits()))
                    .withoutDetours())
        .filter(next -> !next.equals(lastReached.orElseThrow()));
  }

  /** Starts an update. Its steps follow each other on later turns of the control thread. */
  public void apply(Compilation compilation) {
    running = true;
    rulesInDoubt = false;
    loop.activity().updateStarted();
    Network over = network;
    compilation.start(
        loop.scheduler(),
        (next, program, steps) ->
            run(next, steps, over, () -> confirm(compilation.target(), program)),
        why -> finish(false, Optional.of(why), 0));
  }

  private void run(Plan next, List<Step> steps, Network over, Runnable onComplete) {
    moving |= !next.hasPathsOf(plan);
    plan = next;
    // New hosts can wait for the next update. A new topology or a surprise in a switch cannot.
    BooleanSupplier outdated = () -> rulesInDoubt || !over.equals(network);
    new Update(
            steps,
            installed,
            loop.scheduler(),
            outdated,
            update -> {
              rejections.note(update, next);
              if (update.complete()) {
                onComplete.run();
              }
              finish(update.complete(), update.failure(), update.rulesChanged());
            })
        .advance();
  }

  private void confirm(Target target, Program program) {
    lastReached = Optional.of(target);
    if (whole) {
      rejections.routesFit();
    }
    if (!rulesInDoubt) {
      installed.confirm(program.rules());
    }
  }

  private void finish(boolean complete, Optional<String> failure, int changed) {
    running = false;
    rulesChanged += changed;
    rulesInDoubt |= !complete;
    if (failure.isPresent()) {
      if (!failure.equals(stall) && !held.isRetrying()) {
        loop.events().add(Event.Kind.UPDATE, failure.get());
      }
      stall = failure;
      retryAt = loop.now().plus(RETRY);
    } else if (complete) {
      stall = Optional.empty();

      loop.activity().updateCompleted();
      held.confirm(plan.lsps(), loop.now());
      confirmed = Optional.of(plan);
      moved = moving;
      moving = false;
      if (changed > 0) {
        updates++;
        loop.events()
            .add(Event.Kind.UPDATE, "changed " + changed + (changed == 1 ? " rule" : " rules"));
      }
    }
    loop.proceed();
  }
}
