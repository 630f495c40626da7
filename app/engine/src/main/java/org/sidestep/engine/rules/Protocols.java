package org.sidestep.engine.rules;

/** The values of {@link Field#ETH_TYPE} and {@link Field#IP_PROTO} that Sidestep knows. */
public final class Protocols {
  public static final int IPV4 = 0x0800;
  public static final int ARP = 0x0806;
  public static final int IPV6 = 0x86dd;
  public static final int MPLS = 0x8847;
  public static final int LLDP = 0x88cc;

  /** ONOS's broadcast form of LLDP. */
  public static final int BDDP = 0x8942;

  public static final int ICMP = 1;
  public static final int TCP = 6;
  public static final int UDP = 17;
  public static final int ICMPV6 = 58;

  private Protocols() {}
}
