package org.sidestep.api;

import java.util.List;
import java.util.Map;

/** What a command needs of the shell that runs it: the CLI, or Karaf. */
public interface Shell {
  /** Makes a request. The name is for {@link Operation#route}, and the body may be empty. */
  Api.Reply send(Operation operation, String name, Map<String, List<String>> query, String body)
      throws InterruptedException;

  /** Makes a request whose body is read from a file. */
  Api.Reply upload(Operation operation, Map<String, List<String>> query, String file)
      throws InterruptedException;

  /** Shows how much of a long task is done, from 0 to 1. */
  void progress(double done);
}
