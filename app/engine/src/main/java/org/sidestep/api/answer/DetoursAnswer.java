package org.sidestep.api.answer;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.sidestep.api.answer.AnswerParts.linkId;
import static org.sidestep.api.answer.AnswerParts.nodeId;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.auto.value.AutoValue;
import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.sidestep.engine.control.publish.Snapshot;
import org.sidestep.engine.detour.Detour;
import org.sidestep.engine.model.Fabric;
import org.sidestep.engine.model.Network;

/** The overloaded links, and what is detoured from each. */
@AutoValue
public abstract class DetoursAnswer implements Answer {
  public abstract String mode();

  @JsonProperty(required = true)
  public abstract ImmutableList<DetourRow> detours();

  public static DetoursAnswer of(Snapshot snapshot) {
    Fabric fabric = snapshot.view().fabric();
    return new AutoValue_DetoursAnswer(
        snapshot.settings().detours().mode().toString(),
        snapshot.traffic().detours().stream()
            .filter(detour -> fabric.arc(detour.port()) != Network.NONE)
            .map(detour -> DetourRow.of(fabric, detour))
            .collect(toImmutableList()));
  }

  /** The detour from the direction of a link that leaves a node by a port. */
  @AutoValue
  public abstract static class DetourRow implements Answer {
    public abstract String link();

    public abstract String node();

    public abstract int port();

    public abstract int slices();

    public abstract int detouredSlices();

    public abstract Optional<Long> rate();

    public abstract Optional<Double> share();

    public abstract String reason();

    public abstract ImmutableList<String> via();

    static DetourRow of(Fabric fabric, Detour detour) {
      return new AutoValue_DetoursAnswer_DetourRow(
          linkId(fabric.network(), fabric.arc(detour.port())),
          nodeId(fabric, detour.port().dpid()),
          detour.port().port(),
          detour.slices(),
          detour.detouredSlices(),
          detour.rate().map(Math::round),
          detour.share().map(AnswerParts::fraction),
          detour.reason(),
          detour.via().asList());
    }
  }
}
