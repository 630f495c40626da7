package org.sidestep.engine.lsp;

import com.google.common.net.InetAddresses;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Host;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.model.Network;
import org.sidestep.engine.model.NetworkNames;

/** Finds the ends of LSPs in one fabric. */
final class Ends {
  private static final Pattern WITH_PORT = Pattern.compile("(.+)/(\\d{1,9})");

  private final Fabric fabric;
  private final List<Map.Entry<IpPrefix, Dpid>> addresses = new ArrayList<>();

  private final Map<IpPrefix, SortedSet<Dpid>> switchesByPrefix = new HashMap<>();
  private final Set<Dpid> withNamelessHosts = new HashSet<>();

  Ends(Fabric fabric) {
    this.fabric = fabric;
    for (Host host : fabric.hosts()) {
      if (host.addresses().isEmpty()) {
        withNamelessHosts.add(host.location().dpid());
      }
      host.addresses().stream()
          .filter(InetAddresses::isInetAddress)
          .forEach(
              address -> addresses.add(Map.entry(IpPrefix.parse(address), host.location().dpid())));
    }
  }

  /** The switches of the known hosts that have an address in a prefix. */
  SortedSet<Dpid> switchesOf(IpPrefix prefix) {
    return switchesByPrefix.computeIfAbsent(prefix, this::findSwitches);
  }

  /** Whether a switch has a host whose address is not known yet. */
  boolean hasNamelessHost(Dpid dpid) {
    return withNamelessHosts.contains(dpid);
  }

  private SortedSet<Dpid> findSwitches(IpPrefix prefix) {
    return addresses.stream()
        .filter(address -> prefix.contains(address.getKey()))
        .map(Map.Entry::getValue)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * Refuses a prefix whose known hosts are not all at one switch. {@code member} says how to name
   * the end instead.
   */
  End ofHosts(IpPrefix prefix, String member) {
    SortedSet<Dpid> switches = switchesOf(prefix);
    if (switches.isEmpty()) {
      throw new InvalidInputException(
          "no known host has an address in "
              + prefix
              + "; a host is learned when it first sends, or else name the "
              + member
              + " as SWITCH/PORT");
    }
    if (switches.size() > 1) {
      throw new InvalidInputException(
          "the hosts of "
              + prefix
              + " are at "
              + switches.size()
              + " switches ("
              + switches.stream()
                  .limit(5)
                  .map(dpid -> End.of(dpid, Optional.empty()).name(fabric))
                  .collect(Collectors.joining(", "))
              + "); narrow the prefix, or name the "
              + member
              + " as SWITCH/PORT");
    }
    return End.of(switches.first(), Optional.empty());
  }

  /** Reads {@code SWITCH} or {@code SWITCH/PORT}, and refuses what has no edge port. */
  End named(String text) {
    Matcher parts = WITH_PORT.matcher(text);
    boolean hasPort = parts.matches() && fabric.network().nodeIndex(text) == Network.NONE;
    int node = new NetworkNames(fabric.network()).node(hasPort ? parts.group(1) : text);
    End end =
        End.of(
            fabric.dpid(node),
            hasPort ? Optional.of(Integer.valueOf(parts.group(2))) : Optional.empty());
    if (end.ports(fabric).isEmpty()) {
      String edges =
          fabric.edgePorts(node).stream()
              .map(port -> String.valueOf(port.port()))
              .collect(Collectors.joining(", "));
      throw new InvalidInputException(
          edges.isEmpty()
              ? "no edge port is up at the switch of '" + text + "'"
              : "'" + text + "' is no edge port; those of that switch are " + edges);
    }
    return end;
  }
}
