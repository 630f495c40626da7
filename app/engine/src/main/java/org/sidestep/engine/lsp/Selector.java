package org.sidestep.engine.lsp;

import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import java.util.EnumMap;
import java.util.Map;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.IpPrefix;
import org.sidestep.engine.rules.Field;
import org.sidestep.engine.rules.Protocols;

/** The untagged IP packets that an LSP claims. */
@AutoValue
public abstract class Selector {
  public abstract IpPrefix from();

  public abstract IpPrefix to();

  /**
   * Of {@link Field#IP_PROTO}, {@link Field#L4_SRC}, {@link Field#L4_DST} and {@link
   * Field#IP_DSCP}, those that count.
   */
  public abstract ImmutableSortedMap<Field, Integer> fields();

  /** Refuses prefixes of two IP versions, and ports without TCP or UDP. */
  public static Selector of(IpPrefix from, IpPrefix to, Map<Field, Integer> fields) {
    if (from.isV6() != to.isV6()) {
      throw new InvalidInputException("'from' and 'to' must both be IPv4, or both IPv6");
    }
    int protocol = fields.getOrDefault(Field.IP_PROTO, 0);
    if ((fields.containsKey(Field.L4_SRC) || fields.containsKey(Field.L4_DST))
        && protocol != Protocols.TCP
        && protocol != Protocols.UDP) {
      throw new InvalidInputException("a port needs the protocol tcp or udp");
    }
    return new AutoValue_Selector(from, to, ImmutableSortedMap.copyOf(fields));
  }

  public final int ethType() {
    return from().isV6() ? Protocols.IPV6 : Protocols.IPV4;
  }

  /** Whether it names a UDP port, which a switch cannot see in a fragment of a datagram. */
  public final boolean missesFragments() {
    return fields().getOrDefault(Field.IP_PROTO, 0) == Protocols.UDP
        && (fields().containsKey(Field.L4_SRC) || fields().containsKey(Field.L4_DST));
  }

  /** The replies to these packets. */
  final Selector reversed() {
    Map<Field, Integer> swapped = new EnumMap<>(Field.class);
    fields()
        .forEach(
            (field, value) ->
                swapped.put(
                    field == Field.L4_SRC
                        ? Field.L4_DST
                        : field == Field.L4_DST ? Field.L4_SRC : field,
                    value));
    return of(to(), from(), swapped);
  }

  public final boolean contains(Selector other) {
    return from().contains(other.from())
        && to().contains(other.to())
        && other.fields().entrySet().containsAll(fields().entrySet());
  }

  /** Whether it claims the packet with these addresses and fields. */
  public final boolean accepts(IpPrefix source, IpPrefix destination, Map<Field, Integer> packet) {
    return contains(new AutoValue_Selector(source, destination, ImmutableSortedMap.copyOf(packet)));
  }

  final boolean overlaps(Selector other) {
    return (from().contains(other.from()) || other.from().contains(from()))
        && (to().contains(other.to()) || other.to().contains(to()))
        && Maps.difference(fields(), other.fields()).entriesDiffering().isEmpty();
  }
}
