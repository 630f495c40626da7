package org.sidestep.onos;

import java.util.List;
import java.util.Map;
import org.sidestep.engine.control.Controller;
import org.sidestep.engine.operator.Api;

/** The operator API of the running app, for its Karaf commands and its REST resource. */
public interface SidestepService {
  /** Answers as {@link Api#handle} does, or with status 503 on a node that is not in charge. */
  Api.Reply handle(String method, String route, Map<String, List<String>> parameters, String body);

  /** For the page and the metrics. Throws {@code UnavailableException} where the API gives 503. */
  Controller controller();

  default Api.Reply get(String route, Map<String, List<String>> parameters) {
    return handle("GET", route, parameters, "");
  }
}
