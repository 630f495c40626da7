package org.sidestep.api;

import static org.sidestep.api.Parameter.flag;
import static org.sidestep.api.Parameter.text;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sidestep.api.Parameter.NameKind;
import org.sidestep.api.Parameter.ValueKind;
import org.sidestep.api.answer.DrainAnswer;
import org.sidestep.api.answer.DrainsAnswer;
import org.sidestep.api.answer.OptimizeAnswer;
import org.sidestep.api.answer.PlanAnswer;
import org.sidestep.engine.model.InvalidInputException;

/** The commands that change the fabric's tables: plans, searches and drains. */
final class ChangeCommands {
  private static final Duration POLL_PERIOD = Duration.ofMillis(200);

  private ChangeCommands() {}

  static List<ApiCommand> all() {
    return List.of(apply(), optimize(), drain(), undrain());
  }

  static Parameter dryRun() {
    return flag("dryRun", "Only says what would change");
  }

  private static ApiCommand apply() {
    Operation show =
        new Operation("plan", "GET plan", "Say where the tables in force come from.")
            .answers(PlanAnswer.class, (api, query) -> api.plans.inForce());
    Operation put =
        new Operation("applyPlan", "PUT plan", "Put a saved plan in force.")
            .body("SavedPlan")
            .answers(PlanAnswer.class, (api, query) -> api.plans.apply(query.body()));
    Operation drop =
        new Operation("dropPlan", "DELETE plan", "Return to the scheme in the settings.")
            .answers(PlanAnswer.class, (api, query) -> api.plans.drop());
    ApiCommand.Action action =
        (shell, given) -> {
          if (given.has("drop") == given.has("plan")) {
            throw new InvalidInputException("apply takes either a PLAN file or --drop");
          }
          return given.has("drop")
              ? drop.call(shell, given, "")
              : put.upload(shell, given, given.text("plan"));
        };
    return new ApiCommand(
            "apply",
            "Put a saved plan in force in a controller, or drop its plan.",
            show,
            put,
            drop)
        .runs(
            action,
            Parameter.of(
                    ValueKind.FILE,
                    "plan",
                    "PLAN",
                    "Names a file that 'sidestep plan --save' wrote")
                .argument(false),
            flag(
                "drop",
                "Instead, returns from an applied or optimized plan to the controller's scheme"))
        .withExamples("apply plan.json", "apply --drop");
  }

  private static ApiCommand optimize() {
    Parameter demands =
        flag(
            "demands",
            "measured",
            "configured",
            "Takes the configured demands, not the measured ones");
    Parameter effort =
        Parameter.of(
                ValueKind.NUMBER, "effort", "FACTOR", "Searches this many times as much as usual")
            .orElse(1);
    Parameter timeLimit =
        text(
            "timeLimit",
            "TIME",
            "Stops the search after this time, such as 60s, with its best tables");
    Operation poll =
        new Operation("optimization", "GET optimize", "Show the latest search and its preview.")
            .answers(OptimizeAnswer.class, (api, query) -> api.plans.latestSearch());
    Operation start =
        new Operation(
                "optimize",
                "POST optimize",
                "Start a search in place of any other, and answer at once.",
                demands,
                effort,
                timeLimit)
            .answers(OptimizeAnswer.class, (api, query) -> api.plans.startSearch(query));
    Operation put =
        new Operation(
                "applyPreview",
                "PUT optimize",
                "Put a preview's tables in force.",
                text("id", "ID", "Names the preview").argument(true))
            .answers(
                OptimizeAnswer.class, (api, query) -> api.plans.applyPreview(query.text("id")));
    Operation cancel =
        new Operation(
                "cancelOptimization", "DELETE optimize", "End the search, or give up its preview.")
            .answers(OptimizeAnswer.class, (api, query) -> api.plans.cancelSearch());
    ApiCommand.Action action = searchOrApply(poll, start, put, cancel);
    return new ApiCommand(
            "optimize",
            "Preview better tables for a controller's traffic, and apply them on request.",
            poll,
            start,
            put,
            cancel)
        .runs(
            action,
            text("id", "ID", "With --apply, names the preview to apply in place of a new search")
                .argument(false),
            flag("apply", "Puts the previewed tables in force"),
            demands,
            effort,
            timeLimit,
            flag("cancel", "Instead, ends the running search or gives up its preview"))
        .withExamples(
            "optimize",
            "optimize --apply 5d1c09e2",
            "optimize --configured --time-limit 60s --apply");
  }

  private static ApiCommand.Action searchOrApply(
      Operation poll, Operation start, Operation put, Operation cancel) {
    return (shell, given) -> {
      boolean searches = given.has("demands", "effort", "timeLimit");
      if (given.has("cancel") && (searches || given.has("apply", "id"))) {
        throw new InvalidInputException("--cancel goes with no other choice");
      } else if (given.has("id") && (searches || !given.has("apply"))) {
        throw new InvalidInputException("a preview's ID needs --apply, and no option of a search");
      } else if (given.has("cancel", "id")) {
        return (given.has("id") ? put : cancel).call(shell, given, "");
      }
      CommandResult preview = await(start.call(shell, given, ""), poll, shell, given);
      Map<String, List<String>> id = Map.of("id", List.of(searchId(preview).orElseThrow()));
      return given.has("apply")
          ? put.call(shell, new Query(put.parameters(), id, ""), "")
          : preview;
    };
  }

  /** Polls until a search has its preview. No request is long, so no search can time one out. */
  private static CommandResult await(
      CommandResult started, Operation poll, Shell shell, Query given) throws InterruptedException {
    for (CommandResult latest = started; ; latest = poll.call(shell, given, "")) {
      OptimizeAnswer answer = latest.reply().as(OptimizeAnswer.class);
      OptimizeAnswer.SearchRun run = answer.search().orElse(null);
      if (run == null || !searchId(latest).equals(searchId(started))) {
        throw new InvalidInputException(
            "the search gave no preview: another took its place, or the controller restarted");
      } else if (run.cause().isPresent()) {
        throw new InvalidInputException("the search gave no preview: " + run.cause().get());
      } else if (!answer.state().equals("searching")) {
        return latest;
      }
      shell.progress(run.progress());
      Thread.sleep(POLL_PERIOD.toMillis());
    }
  }

  private static Optional<String> searchId(CommandResult result) {
    return result.reply().as(OptimizeAnswer.class).search().map(OptimizeAnswer.SearchRun::id);
  }

  private static Parameter linkOrSwitch() {
    return text("name", "WHAT", "Names a link or a switch");
  }

  private static ApiCommand drain() {
    Parameter name = linkOrSwitch().argument(false).naming(NameKind.LINK_OR_SWITCH);
    Parameter force = flag("force", "Goes ahead even if some traffic has no other path");
    Operation list =
        new Operation("listDrains", "GET drains", "List what is drained.")
            .answers(DrainsAnswer.class, (api, query) -> api.drains.list());
    Operation put =
        new Operation(
                "drain",
                "PUT drains/{name}",
                "Move traffic off a link or a switch.",
                name,
                dryRun(),
                force)
            .refusal("DrainRefusal")
            .answers(DrainAnswer.class, (api, query) -> api.drains.change(query, true));
    ApiCommand.Action action =
        (shell, given) -> {
          if (!given.has("name") && given.has("dryRun", "force")) {
            throw new InvalidInputException("name the link or switch to drain");
          }
          return (given.has("name") ? put : list).call(shell, given, "");
        };
    return new ApiCommand(
            "drain",
            "Move traffic off a link or switch for maintenance, or list what is drained.",
            list,
            put)
        .runs(action, name, dryRun(), force)
        .withExamples("drain s1-s2 --dry-run", "drain s4", "drain");
  }

  private static ApiCommand undrain() {
    Operation delete =
        new Operation(
                "undrain",
                "DELETE drains/{name}",
                "Let traffic return to a drained link or switch.",
                linkOrSwitch().argument(true).naming(NameKind.DRAIN),
                dryRun())
            .answers(DrainAnswer.class, (api, query) -> api.drains.change(query, false));
    return new ApiCommand("undrain", delete).withExamples("undrain s4");
  }
}
