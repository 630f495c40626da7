package org.sidestep.onos.rest;

import java.util.Set;
import org.onlab.rest.AbstractWebApplication;

/** The resources under /onos/sidestep/, with ONOS's authorisation filter and error mappers. */
public final class WebApplication extends AbstractWebApplication {
  @Override
  public Set<Class<?>> getClasses() {
    return getClasses(ApiResource.class);
  }
}
