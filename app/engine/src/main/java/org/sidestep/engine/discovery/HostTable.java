package org.sidestep.engine.discovery;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.Mac;
import org.sidestep.engine.model.SwitchPort;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where each MAC address was last seen, and which one last claimed each IP address. A host stays
 * until it moves or its port is forgotten, however long it is silent. A full table refuses
 * newcomers, so a flood of made-up sources cannot push known hosts out.
 */
public final class HostTable {
  static final int MAX_HOSTS = 16_384;
  public static final int MAX_HOSTS_PER_PORT = 1024;
  static final int MAX_ADDRESSES = 16;

  private static final Logger LOG = LoggerFactory.getLogger(HostTable.class);

  private final Map<Mac, Entry> hosts = new LinkedHashMap<>();
  private final Map<String, Entry> owners = new HashMap<>();
  private final Multiset<SwitchPort> population = HashMultiset.create();
  private final Set<SwitchPort> warned = new HashSet<>();

  public List<Host> all() {
    return hosts.values().stream()
        .map(entry -> Host.of(entry.mac, entry.location, entry.addresses))
        .collect(toImmutableList());
  }

  public boolean contains(Mac mac) {
    return hosts.containsKey(mac);
  }

  /** The host that last claimed an IP address. */
  public Optional<Mac> owner(String address) {
    return Optional.ofNullable(owners.get(address)).map(entry -> entry.mac);
  }

  /**
   * Takes a host at a port, and the addresses that it has just claimed. Returns if that is news.
   */
  public boolean learn(Mac mac, Collection<String> addresses, SwitchPort at) {
    Entry entry = hosts.get(mac);
    boolean changed = false;
    if (entry == null || !entry.location.equals(at)) {
      if (entry != null) {
        population.remove(entry.location);
      }
      if (population.count(at) >= MAX_HOSTS_PER_PORT || population.size() >= MAX_HOSTS) {
        return refuse(mac, at);
      }
      entry = hosts.computeIfAbsent(mac, key -> new Entry(mac, at));
      entry.location = at;
      population.add(at);
      changed = true;
    }
    for (String address : addresses) {
      changed |= claim(entry, address);
    }
    return changed;
  }

  /** Takes from a host the addresses that it has given up. */
  public void release(Mac mac, Collection<String> addresses) {
    Entry entry = hosts.get(mac);
    for (String address : addresses) {
      if (entry != null && entry.addresses.remove(address)) {
        owners.remove(address);
      }
    }
  }

  /** Forgets the hosts at some ports. */
  public void forget(Predicate<SwitchPort> gone) {
    if (population.elementSet().removeIf(gone)) {
      List.copyOf(hosts.values()).stream()
          .filter(entry -> gone.test(entry.location))
          .forEach(entry -> remove(entry.mac));
    }
    warned.removeIf(gone);
  }

  /** A host that moved to a full port is forgotten, or its traffic would go to where it was. */
  private boolean refuse(Mac mac, SwitchPort at) {
    if (warned.add(at)) {
      LOG.warn("No room for more hosts at {}; traffic to those not learned is flooded", at);
    }
    return remove(mac);
  }

  private boolean remove(Mac mac) {
    Entry entry = hosts.remove(mac);
    if (entry != null) {
      entry.addresses.forEach(owners::remove);
    }
    return entry != null;
  }

  private boolean claim(Entry entry, String address) {
    Entry previous = owners.put(address, entry);
    if (previous != null) {
      previous.addresses.remove(address);
    }
    entry.addresses.add(address);
    if (entry.addresses.size() > MAX_ADDRESSES) {
      String oldest = entry.addresses.iterator().next();
      entry.addresses.remove(oldest);
      owners.remove(oldest);
    }
    return !entry.equals(previous);
  }

  private static final class Entry {
    private final Mac mac;

    /** The one claimed longest ago comes first. */
    private final Set<String> addresses = new LinkedHashSet<>();

    private SwitchPort location;

    Entry(Mac mac, SwitchPort location) {
      this.mac = mac;
      this.location = location;
    }
  }
}
