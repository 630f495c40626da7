package org.sidestep.onos.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.PATCH;
import javax.ws.rs.POST;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.PathParam;
import javax.ws.rs.core.Context;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.Response;
import javax.ws.rs.core.UriInfo;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onlab.osgi.ServiceNotFoundException;
import org.sidestep.api.Api;
import org.sidestep.api.HttpGuard;
import org.sidestep.api.web.Document;
import org.sidestep.onos.SidestepService;

/** Passes every request to the engine. ONOS lets only the role admin make more than a GET. */
@Path("{route: .*}")
public final class ApiResource {
  private final String route;
  private final UriInfo uri;
  private final HttpHeaders headers;

  public ApiResource(
      @PathParam("route") String route, @Context UriInfo uri, @Context HttpHeaders headers) {
    this.route = route;
    this.uri = uri;
    this.headers = headers;
  }

  @GET
  public Response get() throws IOException {
    return pass("GET", InputStream.nullInputStream());
  }

  @POST
  public Response post(InputStream body) throws IOException {
    return pass("POST", body);
  }

  @PUT
  public Response put(InputStream body) throws IOException {
    return pass("PUT", body);
  }

  @PATCH
  public Response patch(InputStream body) throws IOException {
    return pass("PATCH", body);
  }

  @DELETE
  public Response delete(InputStream body) throws IOException {
    return pass("DELETE", body);
  }

  private Response pass(String method, InputStream body) throws IOException {
    Optional<Api.Reply> refusal = HttpGuard.check(method, headers::getHeaderString);
    Document answer = refusal.isPresent() ? Document.of(refusal.get()) : answer(method, body);
    Response.ResponseBuilder response = Response.status(answer.status());
    answer.headers().forEach(response::header);
    return response.entity(answer.body().getBytes(UTF_8)).build();
  }

  private Document answer(String method, InputStream body) throws IOException {
    byte[] bytes = body.readNBytes(HttpGuard.MAX_BODY_BYTES + 1);
    Map<String, List<String>> query = uri.getQueryParameters();
    try {
      return DefaultServiceDirectory.getService(SidestepService.class)
          .serve(method, route, query, bytes);
    } catch (ServiceNotFoundException e) {
      return Document.of(
          Api.Reply.error(
              Response.Status.SERVICE_UNAVAILABLE.getStatusCode(),
              "Sidestep is starting or stopping"));
    }
  }
}
