package org.sidestep.onos;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cfg.ConfigProperty;
import org.onosproject.store.service.ConsistentMap;
import org.sidestep.onos.dataplane.UnknownFlows;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The setting that keeps ONOS from deleting flows which it does not know. ONOS holds flows only in
 * memory, so after a restart it knows none; its groups, meters and settings outlast that.
 */
final class AllowExtraneousRules {
  /** The entry of the app's map that is there while the setting is the app's doing. */
  static final String BORROWED = "borrowed";

  private static final Logger LOG = LoggerFactory.getLogger(AllowExtraneousRules.class);
  private static final String COMPONENT = "org.onosproject.net.flow.impl.FlowRuleManager";
  private static final String PROPERTY = "allowExtraneousRules";
  private static final String PURGE = "purgeOnDisconnection";
  private static final List<String> PURGERS =
      List.of(
          "org.onosproject.net.group.impl.GroupManager",
          "org.onosproject.net.meter.impl.MeterManager");

  /** ONOS takes a moment to pass a new value to its component. */
  private static final int TICKS_TO_TAKE_EFFECT = 4;

  private final ComponentConfigService properties;
  private final Supplier<ConsistentMap<String, String>> map;
  private int ticksOn;
  private volatile UnknownFlows unknownFlows = UnknownFlows.DELETED_BY_ONOS;

  AllowExtraneousRules(
      ComponentConfigService properties, Supplier<ConsistentMap<String, String>> map) {
    this.properties = properties;
    this.map = map;
  }

  /** Turns it on, unless it is on or the operator has turned it off since the app did. */
  void borrow() {
    if (!isOn(COMPONENT, PROPERTY) && map.get().putIfAbsent(BORROWED, PROPERTY) == null) {
      properties.setProperty(COMPONENT, PROPERTY, "true");
      LOG.info("Set {} of {} for as long as Sidestep is active", PROPERTY, COMPONENT);
    }
  }

  /** Undoes {@link #borrow}, whichever node did it. */
  void giveBack() {
    if (map.get().containsKey(BORROWED)) {
      properties.unsetProperty(COMPONENT, PROPERTY);
      map.get().remove(BORROWED);
    }
  }

  /** Follows the setting, on one thread. */
  void tick() {
    if (!isOn(COMPONENT, PROPERTY)) {
      ticksOn = 0;
      unknownFlows = UnknownFlows.DELETED_BY_ONOS;
    } else if (unknownFlows == UnknownFlows.DELETED_BY_ONOS && ++ticksOn > TICKS_TO_TAKE_EFFECT) {
      unknownFlows =
          map.get().containsKey(BORROWED) ? UnknownFlows.LEFT_TO_SIDESTEP : UnknownFlows.KEPT;
    }
  }

  UnknownFlows unknownFlows() {
    return unknownFlows;
  }

  /** The settings that would make ONOS delete rules which are right. */
  List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (!isOn(COMPONENT, PROPERTY)) {
      problems.add(
          "a restart of ONOS would interrupt traffic; set "
              + PROPERTY
              + " of "
              + COMPONENT
              + " to true");
    }
    for (String component : PURGERS) {
      if (isOn(component, PURGE)) {
        problems.add(
            "a switch that reconnects would lose traffic; set "
                + PURGE
                + " of "
                + component
                + " to false");
      }
    }
    return problems;
  }

  private boolean isOn(String component, String name) {
    Set<ConfigProperty> known = properties.getProperties(component);
    return known != null
        && known.stream().anyMatch(each -> each.name().equals(name) && each.asBoolean());
  }
}
