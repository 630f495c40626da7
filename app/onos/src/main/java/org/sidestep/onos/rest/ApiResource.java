package org.sidestep.onos.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import javax.ws.rs.GET;
import javax.ws.rs.Path;
import javax.ws.rs.PathParam;
import javax.ws.rs.core.Context;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import javax.ws.rs.core.UriInfo;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onlab.osgi.ServiceNotFoundException;
import org.sidestep.engine.operator.Api;
import org.sidestep.onos.SidestepService;

/** Passes every GET to the engine's API. */
@Path("/")
public final class ApiResource {
  @GET
  @Path("{route: .*}")
  public Response get(@PathParam("route") String route, @Context UriInfo uri) {
    Api.Reply reply;
    try {
      reply =
          DefaultServiceDirectory.getService(SidestepService.class)
              .get(route, uri.getQueryParameters());
    } catch (ServiceNotFoundException e) {
      reply =
          Api.Reply.error(
              Response.Status.SERVICE_UNAVAILABLE.getStatusCode(),
              "Sidestep is starting or stopping");
    }
    return Response.status(reply.status())
        .type(MediaType.APPLICATION_JSON_TYPE)
        .entity(reply.body().toString().getBytes(UTF_8))
        .build();
  }
}
