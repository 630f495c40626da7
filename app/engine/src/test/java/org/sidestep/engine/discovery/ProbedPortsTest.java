package org.sidestep.engine.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sidestep.engine.model.Dpid;
import org.sidestep.engine.model.SwitchPort;
import org.sidestep.engine.rules.SwitchRules;

class ProbedPortsTest {
  private static final Dpid DPID = Dpid.of(1);
  private static final SwitchPort FIRST = SwitchPort.of(DPID, 1);
  private static final SwitchPort SECOND = SwitchPort.of(DPID, 2);

  private final Discovery discovery = new Discovery();
  private List<ObservedPort> ports = List.of(port(1).alreadyProbed(), port(2).alreadyProbed());
  private Duration now = Duration.ZERO;
  private boolean keepsUp = true;

  @BeforeEach
  void configure() {
    discovery.configure(Duration.ofSeconds(4), Inventory.empty(), Optional.empty());
  }

  @Test
  void theyOpenAfterACheckForLoopsInWhichNoRuleIsChanged() {
    assertThat(run(400).adopting()).isTrue();

    View view = run(200);
    assertThat(view.fabric().edgePorts()).containsOnly(FIRST, SECOND);
    assertThat(view.settled()).isTrue();
  }

  @Test
  void oneOfTwoThatAreInALoopNeverOpens() {
    run(200);
    discovery
        .loops()
        .hear(Set.of(LldpAdjacency.of(FIRST, SECOND), LldpAdjacency.of(SECOND, FIRST)));

    assertThat(run(400).fabric().edgePorts()).containsOnly(FIRST);
  }

  @Test
  void aPortThatHasJustComeUpIsHeldInFullWhateverIsSaidOfItLater() {
    ports = List.of(port(1).alreadyProbed(), port(2));
    assertThat(run(600).adopting()).isFalse();
    ports = List.of(port(1).alreadyProbed(), port(2).alreadyProbed());

    assertThat(run(3000).fabric().edgePorts()).containsOnly(FIRST);
    assertThat(run(600).fabric().edgePorts()).containsOnly(FIRST, SECOND);
  }

  @Test
  void aSwitchThatIsNotHeardHoldsUpTheOthersForOneHoldAtMost() {
    keepsUp = false;

    View view = run(4200);

    assertThat(view.adopting()).isFalse();
    assertThat(view.fabric().edgePorts()).isEmpty();
  }

  private View run(int millis) {
    View view = View.empty();
    for (int tick = 0; tick < millis / 100; tick++) {
      now = now.plusMillis(100);
      if (keepsUp) {
        discovery.silences().caughtUp(DPID, now.minusMillis(100));
      }
      Observation seen =
          Observation.of(List.of(ObservedSwitch.of(DPID, 1, ports)), Set.of(), List.of());
      view = discovery.update(seen, Map.of(DPID, SwitchRules.none()), now);
    }
    return view;
  }

  private static ObservedPort port(int number) {
    return ObservedPort.of(number, true, Optional.empty(), Optional.empty());
  }
}
