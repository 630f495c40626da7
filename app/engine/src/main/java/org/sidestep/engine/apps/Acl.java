package org.sidestep.engine.apps;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sidestep.engine.model.EdgeRule;
import org.sidestep.engine.model.EdgeRule.Verdict;
import org.sidestep.engine.rules.Match;

/**
 * Merges the access control lists of all switches into one, which denies a packet if any of them
 * does. It can then be enforced where a packet enters, whatever path the packet would have taken.
 *
 * <p>An exception to one denial may overlap another denial, and no order of the original entries
 * expresses that. So the merged list has levels. At level <i>n</i>, the packets that <i>n</i>
 * exceptions share are forwarded, unless they meet a denial that has none of those exceptions. A
 * priority depends only on the level, so an entry that comes or goes renumbers no other.
 */
final class Acl {
  /** The priority of denials without exceptions, above that of any level. */
  static final int HIGHEST = 60_000;

  /** Exceptions that overlap each other multiply. */
  static final int MAX_EXCEPTION_RULES = 4096;

  private final Set<EdgeRule> outright = new LinkedHashSet<>();
  private final Set<EdgeRule> levels = new LinkedHashSet<>();
  private final Set<Region> visited = new LinkedHashSet<>();
  private final List<Denial> qualified = new ArrayList<>();

  /** Takes the entries from among any rules. */
  Acl(Collection<AppRule> rules) {
    List<AppRule> entries = rules.stream().filter(AppRule::isAclEntry).collect(toImmutableList());
    Set<Denial> denials = new LinkedHashSet<>();
    for (Collection<AppRule> list : Multimaps.index(entries, AppRule::dpid).asMap().values()) {
      list.stream()
          .filter(entry -> entry.kind() == AppRule.Kind.DENY)
          .forEach(entry -> denials.add(Denial.of(entry, list)));
    }
    for (Denial denial : denials) {
      if (denial.exceptions().isEmpty()) {
        outright.add(EdgeRule.of(HIGHEST, denial.match(), Verdict.DENY));
      } else {
        qualified.add(denial);
      }
    }
    addLevel(0, Match.any(), qualified);
  }

  /** Whether the exceptions needed too many rules. They are then left out, and the denials hold. */
  boolean overflowed() {
    return levels.size() > MAX_EXCEPTION_RULES || visited.size() > MAX_EXCEPTION_RULES;
  }

  Set<EdgeRule> rules() {
    Set<EdgeRule> all = new LinkedHashSet<>(outright);
    if (overflowed()) {
      qualified.forEach(denial -> all.add(EdgeRule.of(HIGHEST, denial.match(), Verdict.DENY)));
    } else {
      all.addAll(levels);
    }
    return all;
  }

  /** Adds the rules for packets that so many exceptions share, and then those above them. */
  private void addLevel(int level, Match packets, List<Denial> denials) {
    ImmutableList<Denial> applying =
        denials.stream().filter(denial -> denial.appliesIn(packets)).collect(toImmutableList());
    if (overflowed() || !visited.add(new AutoValue_Acl_Region(level, packets))) {
      return;
    }
    if (level > 0) {
      levels.add(EdgeRule.of(2 * level, packets, Verdict.FORWARD));
    }
    for (Denial denial : applying) {
      Match denied = packets.intersection(denial.match()).orElseThrow();
      levels.add(EdgeRule.of(2 * level + 1, denied, Verdict.DENY));
      for (Match exception : denial.exceptions()) {
        packets.intersection(exception).ifPresent(shared -> addLevel(level + 1, shared, applying));
      }
    }
  }

  /** A denying entry, with the allowing ones above it in its switch. */
  @AutoValue
  abstract static class Denial {
    abstract Match match();

    /** Each lies within the match. */
    abstract ImmutableSet<Match> exceptions();

    static Denial of(AppRule entry, Collection<AppRule> list) {
      ImmutableSet<Match> exceptions =
          list.stream()
              .filter(other -> other.kind() == AppRule.Kind.ALLOW)
              .filter(other -> other.priority() > entry.priority())
              .map(other -> other.match().intersection(entry.match()))
              .flatMap(Optional::stream)
              .collect(toImmutableSet());
      return new AutoValue_Acl_Denial(entry.match(), exceptions);
    }

    /** Whether it meets these packets, and none of its exceptions holds them all. */
    final boolean appliesIn(Match packets) {
      return match().overlaps(packets)
          && exceptions().stream().noneMatch(exception -> exception.covers(packets));
    }
  }

  @AutoValue
  abstract static class Region {
    abstract int level();

    abstract Match packets();
  }
}
