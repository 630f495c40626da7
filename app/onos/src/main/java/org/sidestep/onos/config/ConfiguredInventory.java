package org.sidestep.onos.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.LinkKey;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.NetworkConfigEvent;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.net.config.basics.BandwidthCapacity;
import org.onosproject.net.config.basics.BasicDeviceConfig;
import org.onosproject.net.config.basics.BasicLinkConfig;
import org.sidestep.engine.discovery.Inventory;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.Durations;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Node;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.onos.dataplane.Ids;

/**
 * ONOS's network configuration at one moment. For each direction of a link the first of these that
 * speaks counts: its {@code sidestep} key, that of the opposite direction, its {@code basic} key,
 * the opposite one if that is bidirectional, and the lesser {@code bandwidthCapacity} of its ports.
 */
public final class ConfiguredInventory implements Inventory {
  private static final Set<Class<?>> SOURCES =
      Set.of(
          LinkConfig.class,
          BasicLinkConfig.class,
          BasicDeviceConfig.class,
          BandwidthCapacity.class);
  private static final double MEGA = 1e6;

  private final Map<Dpid, Node> nodes = new HashMap<>();
  private final Map<LldpAdjacency, LinkConfig> own = new HashMap<>();
  private final Map<LldpAdjacency, Basic> basic = new HashMap<>();
  private final Map<SwitchPort, Bandwidth> ports = new HashMap<>();
  private final SortedSet<String> problems = new TreeSet<>();

  /** Reads the configuration, which may block. */
  public ConfiguredInventory(NetworkConfigService service) {
    forEach(
        service,
        DeviceId.class,
        BasicDeviceConfig.class,
        config -> {
          String name = config.node().path("name").asText("");
          Ids.dpid(config.subject())
              .filter(dpid -> !name.isBlank())
              .ifPresent(dpid -> nodes.put(dpid, Node.named(name)));
        });
    forEach(
        service,
        LinkKey.class,
        LinkConfig.class,
        config -> ends(config).ifPresent(ends -> own.put(ends, config)));
    forEach(
        service,
        LinkKey.class,
        BasicLinkConfig.class,
        config -> ends(config).ifPresent(ends -> basic.put(ends, new Basic(config))));
    forEach(
        service,
        ConnectPoint.class,
        BandwidthCapacity.class,
        config ->
            Ids.port(config.subject())
                .ifPresent(
                    port ->
                        number(config, "capacityMbps", ConfiguredInventory::megabits)
                            .ifPresent(rate -> ports.put(port, rate))));
    findClashes();
  }

  /** Whether an event can change the inventory. */
  public static boolean dependsOn(NetworkConfigEvent event) {
    return SOURCES.contains(event.configClass());
  }

  /** Values that ONOS has accepted but that cannot be used. */
  public List<String> problems() {
    return List.copyOf(problems);
  }

  @Override
  public Optional<Node> node(Dpid dpid) {
    return Optional.ofNullable(nodes.get(dpid));
  }

  @Override
  public Map<LldpAdjacency, Link> links(List<LldpAdjacency> cables) {
    return Maps.toMap(cables, this::link);
  }

  private Link link(LldpAdjacency ends) {
    Link.Builder link =
        Link.builder(first(own(ends), LinkConfig::id).orElse(""), "", "")
            .forward(direction(ends))
            .reverse(direction(ends.reversed()))
            .srlgs(
                ImmutableSortedSet.copyOf(
                    own(ends).flatMap(config -> config.srlgs().stream()).iterator()));
    first(own(ends), LinkConfig::delay)
        .or(() -> first(Stream.concat(basic(ends), basic(ends.reversed())), config -> config.delay))
        .ifPresent(link::delay);
    return link.build();
  }

  private Direction direction(LldpAdjacency ends) {
    return Direction.of(
        first(own(ends), LinkConfig::cost)
            .or(() -> first(basic(ends), config -> config.cost))
            .orElse(1.0),
        first(own(ends), LinkConfig::capacity)
            .or(() -> first(basic(ends), config -> config.capacity))
            .or(
                () ->
                    Stream.of(ends.from(), ends.to())
                        .flatMap(port -> Stream.ofNullable(ports.get(port)))
                        .min(Comparator.comparingDouble(Bandwidth::bitsPerSecond))));
  }

  private Stream<LinkConfig> own(LldpAdjacency ends) {
    return Stream.of(ends, ends.reversed()).flatMap(key -> Stream.ofNullable(own.get(key)));
  }

  private Stream<Basic> basic(LldpAdjacency ends) {
    return Stream.concat(
        Stream.ofNullable(basic.get(ends)),
        Stream.ofNullable(basic.get(ends.reversed())).filter(config -> config.bidirectional));
  }

  /** ONOS validates one key at a time, so names that are given twice are found only here. */
  private void findClashes() {
    Set<String> names = new HashSet<>();
    nodes.values().stream()
        .filter(node -> !names.add(node.id()))
        .forEach(
            node ->
                problems.add(
                    "several devices are named '" + node.id() + "'; only one goes by that name"));
    Map<String, LldpAdjacency> ids = new HashMap<>();
    own.forEach(
        (ends, config) ->
            config
                .id()
                .filter(
                    id ->
                        !Set.of(ends, ends.reversed())
                            .contains(ids.computeIfAbsent(id, key -> ends)))
                .ifPresent(
                    id ->
                        problems.add(
                            "several links have the id '" + id + "'; only one goes by that id")));
  }

  /** Reads the JSON itself, because ONOS's accessors cut these values to 32-bit integers. */
  private <T> Optional<T> number(Config<?> config, String member, Function<Double, T> reader) {
    JsonNode value = config.node().path(member);
    try {
      return value.isMissingNode() || value.isNull() || value.asDouble() == -1
          ? Optional.empty()
          : Optional.of(reader.apply(value.asDouble()));
    } catch (InvalidInputException e) {
      Object subject = config.subject();
      String place =
          subject instanceof LinkKey
              ? ((LinkKey) subject).src() + "-" + ((LinkKey) subject).dst()
              : subject.toString();
      problems.add("the " + member + " of " + place + " is ignored: " + e.getMessage());
      return Optional.empty();
    }
  }

  private static Bandwidth megabits(double mbps) {
    return Bandwidth.ofBitsPerSecond(mbps * MEGA);
  }

  private static Optional<LldpAdjacency> ends(Config<LinkKey> config) {
    return Ids.ends(config.subject().src(), config.subject().dst())
        .filter(ends -> !ends.from().equals(ends.to()));
  }

  private static <C, T> Optional<T> first(Stream<C> configs, Function<C, Optional<T>> member) {
    return configs.flatMap(config -> member.apply(config).stream()).findFirst();
  }

  private static <S, C extends Config<S>> void forEach(
      NetworkConfigService service, Class<S> subjects, Class<C> type, Consumer<C> action) {
    for (S subject : service.getSubjects(subjects, type)) {
      Optional.ofNullable(service.getConfig(subject, type)).ifPresent(action);
    }
  }

  /** What a link's {@code basic} key says. */
  private final class Basic {
    private final boolean bidirectional;
    private final Optional<Double> cost;
    private final Optional<Bandwidth> capacity;
    private final Optional<Duration> delay;

    Basic(BasicLinkConfig config) {
      bidirectional = config.isBidirectional();
      cost =
          number(
              config,
              BasicLinkConfig.METRIC,
              metric -> Direction.of(metric, Optional.empty()).cost());
      capacity = number(config, BasicLinkConfig.BANDWIDTH, ConfiguredInventory::megabits);
      delay =
          number(config, BasicLinkConfig.LATENCY, nanos -> Durations.ofSeconds(nanos / 1e9))
              .or(() -> number(config, BasicLinkConfig.DELAY, Durations::ofSeconds));
    }
  }
}
