package org.sidestep.onos.shell;

import com.google.common.collect.Streams;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.sidestep.api.answer.StatusAnswer;

/** Completes an end of a trace: a switch, or an address of a host. */
@Service
public final class EndpointCompleter extends ApiCompleter<StatusAnswer> {
  public EndpointCompleter() {
    super("status", StatusAnswer.class);
  }

  @Override
  Stream<String> pick(StatusAnswer answer) {
    return Streams.concat(
        answer.switches().stream().map(StatusAnswer.SwitchRow::id),
        answer.hosts().stream().map(StatusAnswer.HostRow::mac),
        answer.hosts().stream().flatMap(host -> host.addresses().stream()));
  }
}
