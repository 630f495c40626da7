package org.sidestep.engine.pipeline;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sidestep.engine.rules.Action;
import org.sidestep.engine.rules.Bucket;
import org.sidestep.engine.rules.Group;

/**
 * One switch's groups, each numbered by a hash of its content. So a group in use is never edited,
 * equal groups are shared, and a restarted controller arrives at the numbers that are installed.
 */
final class GroupTable {
  private static final int ID_MASK = 0x3fff_ffff;

  private final Map<Integer, Group> groups = new LinkedHashMap<>();

  /** Starts from groups that another table numbered. */
  GroupTable(Collection<Group> numbered) {
    numbered.forEach(group -> groups.put(group.id(), group));
  }

  Action all(List<Bucket> copies) {
    return use(Group.Type.ALL, copies);
  }

  /** The first of the buckets whose watch port is up gets the packet. */
  Action failover(List<Bucket> buckets) {
    return use(Group.Type.FAST_FAILOVER, buckets);
  }

  /** Adds a group unless it is there, and returns the action that runs it. */
  private Action use(Group.Type type, List<Bucket> buckets) {
    Hasher hash = Hashing.murmur3_128().newHasher().putUnencodedChars(type.name());
    for (Bucket bucket : buckets) {
      hash.putInt(bucket.watchPort().orElse(0));
      bucket.actions().forEach(a -> hash.putUnencodedChars(a.type().name()).putInt(a.argument()));
    }
    for (int id = hash.hash().asInt(); ; id++) {
      Group group = Group.of((id & ID_MASK) + 1, type, buckets);
      Group holder = groups.putIfAbsent(group.id(), group);
      if (holder == null || holder.equals(group)) {
        return Action.group(group.id());
      }
    }
  }

  Collection<Group> groups() {
    return groups.values();
  }
}
