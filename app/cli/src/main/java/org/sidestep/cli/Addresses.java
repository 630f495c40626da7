package org.sidestep.cli;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import java.net.InetSocketAddress;
import org.sidestep.engine.model.InvalidInputException;

/** Socket addresses as people write them. */
final class Addresses {
  private Addresses() {}

  /** Reads {@code HOST:PORT} or {@code [IPv6]:PORT}. A port alone is on loopback. */
  static InetSocketAddress parse(String option, String text) {
    String refusal = option + " " + text + " is not HOST:PORT with a port from 0 to 65535";
    try {
      HostAndPort address = HostAndPort.fromString(text.replaceFirst("^:?(\\d+)$", "127.0.0.1:$1"));
      if (!address.hasPort()) {
        throw new InvalidInputException(refusal);
      }
      InetSocketAddress resolved = new InetSocketAddress(address.getHost(), address.getPort());
      if (resolved.isUnresolved()) {
        throw new InvalidInputException(option + ": unknown host '" + address.getHost() + "'");
      }
      return resolved;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(refusal, e);
    }
  }

  static String format(InetSocketAddress address) {
    return InetAddresses.toUriString(address.getAddress()) + ":" + address.getPort();
  }
}
