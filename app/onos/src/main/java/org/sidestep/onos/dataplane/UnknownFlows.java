package org.sidestep.onos.dataplane;

/** What becomes of a flow that a switch holds and ONOS's store lacks. */
public enum UnknownFlows {
  /** ONOS deletes it at its next poll, as it does by default. */
  DELETED_BY_ONOS,
  /** It stays, as the operator wishes. */
  KEPT,
  /** ONOS spares it for the app's sake, so the app deletes it unless it is the app's own. */
  LEFT_TO_SIDESTEP
}
