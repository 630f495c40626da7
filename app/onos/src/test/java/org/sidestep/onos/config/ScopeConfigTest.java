package org.sidestep.onos.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.onosproject.net.config.Config;
import org.onosproject.net.config.NetworkConfigRegistryAdapter;
import org.sidestep.engine.discovery.Scope;
import org.sidestep.engine.model.Dpid;
import org.sidestep.onos.dataplane.FakeOnos;

class ScopeConfigTest {
  private final ScopeConfig.Factory factory = new ScopeConfig.Factory();

  private ScopeConfig posted(String json) throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    ScopeConfig config = factory.createConfig();
    config.init(
        FakeOnos.APP, "scope", mapper.readTree(json.replace('\'', '"')), mapper, applied -> {});
    return config;
  }

  private static Scope read(ScopeConfig stored) {
    return ScopeConfig.read(
        new NetworkConfigRegistryAdapter() {
          @Override
          public <S, C extends Config<S>> C getConfig(S subject, Class<C> type) {
            return type.cast(stored);
          }
        },
        FakeOnos.APP);
  }

  @Test
  void onlyTheLackOfAKeyMeansEverything() throws IOException {
    assertThat(read(null)).isEqualTo(Scope.everything());
    assertThat(read(posted("{'take': ['of:0000000000000007']}")).switches())
        .containsOnlyKeys(Dpid.of(7));
  }

  @Test
  void aBadKeyFromBeforeActivationIsKeptAndTakesNothing() throws IOException {
    ScopeConfig early = posted("{'leave': ['s1']}");

    assertThat(early.isValid()).isTrue();
    assertThat(read(early).fault()).get().asString().contains("'s1'");
    assertThat(read(early).takes(Dpid.of(2))).isFalse();
  }

  @Test
  void aBadKeyIsRefusedOnceTheAppIsActive() throws IOException {
    factory.register(new NetworkConfigRegistryAdapter(), FakeOnos.APP);

    assertThatThrownBy(posted("{'leave': ['s1']}")::isValid).hasMessageContaining("'s1'");
  }
}
