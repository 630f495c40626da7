package org.sidestep.onos;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Things in the ONOS around Sidestep that work against it. */
final class Hazards {
  private static final String ANSWERS_COPIES =
      "it forwards or answers packets that the switches have already delivered";
  private static final String SHADOWED = "its flows and Sidestep's compete for the same traffic";
  private static final ImmutableMap<String, String> CONFLICTS =
      ImmutableMap.<String, String>builder()
          .put("org.onosproject.proxyarp", ANSWERS_COPIES)
          .put("org.onosproject.learningswitch", ANSWERS_COPIES)
          .put("org.onosproject.reactive-routing", ANSWERS_COPIES)
          .put("org.onosproject.sdnip", SHADOWED)
          .put("org.onosproject.segmentrouting", SHADOWED)
          .put("org.onosproject.simplefabric", SHADOWED)
          .put("org.onosproject.vpls", SHADOWED)
          .build();

  /** What ONOS signs with when its cluster configuration is built without a secret. */
  private static final String KNOWN_SECRET = "INSECURE!";

  private Hazards() {}

  static List<String> of(Predicate<String> isActive, @Nullable String clusterSecret) {
    List<String> hazards = new ArrayList<>();
    CONFLICTS.forEach(
        (app, why) -> {
          if (isActive.test(app)) {
            hazards.add(app + " conflicts with Sidestep: " + why + "; deactivate it");
          }
        });
    if (clusterSecret == null || clusterSecret.equals(KNOWN_SECRET)) {
      hazards.add("hosts can forge ONOS's link probes; set clusterSecret in cluster.json");
    }
    return hazards;
  }
}
