package org.sidestep.onos;

import java.util.List;
import java.util.Map;
import org.sidestep.api.Api;
import org.sidestep.api.web.Document;

/**
 * The operator API of the running app, for its Karaf commands and its REST resource. Every node of
 * a cluster gives the leader's answers, and status 503 while there is none.
 */
public interface SidestepService {
  /** Answers as {@link Api#handle} does. */
  Api.Reply handle(String method, String route, Map<String, List<String>> parameters, String body);

  /** Answers an HTTP request for the API, the page or the metrics. */
  Document serve(String method, String route, Map<String, List<String>> parameters, byte[] body);

  default Api.Reply get(String route, Map<String, List<String>> parameters) {
    return handle("GET", route, parameters, "");
  }
}
