package org.sidestep.onos.config;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ImmutableSortedSet;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.LinkKey;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.NetworkConfigServiceAdapter;
import org.onosproject.net.config.basics.BandwidthCapacity;
import org.onosproject.net.config.basics.BasicDeviceConfig;
import org.onosproject.net.config.basics.BasicLinkConfig;
import org.sidestep.engine.discovery.LldpAdjacency;
import org.sidestep.engine.model.Bandwidth;
import org.sidestep.engine.model.Direction;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.model.Link;
import org.sidestep.engine.model.Node;
import org.sidestep.onos.dataplane.Ids;

class ConfiguredInventoryTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ConnectPoint A = ConnectPoint.deviceConnectPoint("of:0000000000000001/2");
  private static final ConnectPoint B = ConnectPoint.deviceConnectPoint("of:0000000000000002/3");
  private static final LinkKey AB = LinkKey.linkKey(A, B);
  private static final LinkKey BA = LinkKey.linkKey(B, A);

  private final List<Config<?>> configs = new ArrayList<>();

  @Test
  void oneKeyDescribesBothDirections() {
    add(
        new LinkConfig(),
        BA,
        "{'id':'west','cost':2.5,'capacity':'10G','delay':'3ms','srlgs':['duct',7]}");

    assertThat(link())
        .isEqualTo(
            Link.builder("west", "", "")
                .both(direction(2.5, "10G"))
                .delay(Duration.ofMillis(3))
                .srlgs(ImmutableSortedSet.of("7", "duct"))
                .build());
  }

  @Test
  void aDirectionsOwnKeyWins() {
    add(new LinkConfig(), AB, "{'cost':2,'capacity':1e6}");
    add(new LinkConfig(), BA, "{'cost':3}");

    assertThat(link().forward()).isEqualTo(direction(2, "1M"));
    assertThat(link().reverse()).isEqualTo(direction(3, "1M"));
  }

  @Test
  void basicValuesAreReadInOnossUnitsAndAtFullWidth() {
    add(new BasicLinkConfig(AB), AB, "{'metric':1.5,'bandwidth':400000,'latency':3000000000}");

    assertThat(link().forward()).isEqualTo(direction(1.5, "400G")).isEqualTo(link().reverse());
    assertThat(link().delay()).contains(Duration.ofSeconds(3));
  }

  @Test
  void ourKeyWinsOverBasicAndBasicOverTheSlowerPort() {
    add(new BandwidthCapacity(), A, "{'capacityMbps':100}");
    add(new BandwidthCapacity(), B, "{'capacityMbps':2.5}");
    add(new BasicLinkConfig(AB), AB, "{'metric':4,'bandwidth':10,'bidirectional':false}");
    add(new LinkConfig(), AB, "{'cost':9}");

    assertThat(link().forward()).isEqualTo(direction(9, "10M"));
    assertThat(link().reverse()).isEqualTo(direction(9, "2.5M"));
  }

  @Test
  void aBasicValueThatCannotBeUsedIsIgnoredAndNamed() {
    add(new BasicLinkConfig(AB), AB, "{'metric':0,'bandwidth':10}");

    assertThat(link().forward()).isEqualTo(direction(1, "10M"));
    assertThat(inventory().problems())
        .singleElement()
        .asString()
        .contains("metric", A + "-" + B, "must be positive");
  }

  @Test
  void devicesGoByTheirNamesAndClashesAreNamed() {
    add(new BasicDeviceConfig(), A.deviceId(), "{'name':'Oslo'}");
    add(new BasicDeviceConfig(), B.deviceId(), "{'name':'Oslo'}");
    add(new LinkConfig(), AB, "{'id':'x'}");
    add(new LinkConfig(), BA, "{'id':'x'}");

    assertThat(inventory().node(Dpid.of(1))).contains(Node.named("Oslo"));
    assertThat(inventory().problems()).singleElement().asString().contains("'Oslo'");

    add(
        new LinkConfig(),
        LinkKey.linkKey(A, ConnectPoint.deviceConnectPoint("of:0000000000000003/1")),
        "{'id':'x'}");
    assertThat(inventory().problems())
        .hasSize(2)
        .anyMatch(problem -> problem.contains("the id 'x'"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'cost':0} | cost: a cost must be positive",
        "{'cost':'low'} | cost: \"low\" is not a number",
        "{'capacity':'fast'} | capacity: 'fast' is not a rate",
        "{'capacity':-1} | capacity: a rate must be positive",
        "{'delay':[]} | delay: '[]' is not a time",
        "{'srlgs':'duct'} | srlgs: \"duct\" is not a list",
        "{'srlgs':[{}]} | srlgs: {} is not a name",
        "{'id':' '} | id: \" \" is not a name",
        "{'capcity':1} | unknown member 'capcity'",
        "[] | give an object"
      })
  void invalidConfigurationIsRefusedWithItsCause(String json, String cause) {
    assertThatThrownBy(() -> add(new LinkConfig(), AB, json))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith(cause);
  }

  private <S> void add(Config<S> config, S subject, String json) {
    try {
      config.init(subject, "key", JSON.readTree(json.replace('\'', '"')), JSON, applied -> {});
    } catch (IOException e) {
      throw new AssertionError(e);
    }
    assertThat(config.isValid()).isTrue();
    configs.add(config);
  }

  private Link link() {
    LldpAdjacency ends = Ids.ends(A, B).orElseThrow();
    return inventory().links(List.of(ends)).get(ends);
  }

  private static Direction direction(double cost, String capacity) {
    return Direction.of(cost, Optional.of(Bandwidth.parse(capacity)));
  }

  private ConfiguredInventory inventory() {
    return new ConfiguredInventory(
        new NetworkConfigServiceAdapter() {
          @Override
          public <S, C extends Config<S>> Set<S> getSubjects(Class<S> subjects, Class<C> type) {
            return configs.stream()
                .filter(type::isInstance)
                .map(config -> subjects.cast(config.subject()))
                .collect(toImmutableSet());
          }

          @Override
          public <S, C extends Config<S>> C getConfig(S subject, Class<C> type) {
            return configs.stream()
                .filter(config -> type.isInstance(config) && config.subject().equals(subject))
                .map(type::cast)
                .findAny()
                .orElse(null);
          }
        });
  }
}
