package org.sidestep.openflow;

import java.util.Optional;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadActionErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadInstructionErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadMatchErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadRequestErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFFlowModFailedErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFGroupModFailedErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFMeterModFailedErrorMsg;

/** Puts a switch's error replies into words. */
public final class Errors {
  private Errors() {}

  public static String describe(OFErrorMsg error) {
    return error.getErrType() + code(error).map(code -> " " + code).orElse("");
  }

  private static Optional<Enum<?>> code(OFErrorMsg error) {
    if (error instanceof OFFlowModFailedErrorMsg) {
      return Optional.of(((OFFlowModFailedErrorMsg) error).getCode());
    } else if (error instanceof OFGroupModFailedErrorMsg) {
      return Optional.of(((OFGroupModFailedErrorMsg) error).getCode());
    } else if (error instanceof OFMeterModFailedErrorMsg) {
      return Optional.of(((OFMeterModFailedErrorMsg) error).getCode());
    } else if (error instanceof OFBadActionErrorMsg) {
      return Optional.of(((OFBadActionErrorMsg) error).getCode());
    } else if (error instanceof OFBadInstructionErrorMsg) {
      return Optional.of(((OFBadInstructionErrorMsg) error).getCode());
    } else if (error instanceof OFBadMatchErrorMsg) {
      return Optional.of(((OFBadMatchErrorMsg) error).getCode());
    } else if (error instanceof OFBadRequestErrorMsg) {
      return Optional.of(((OFBadRequestErrorMsg) error).getCode());
    }
    return Optional.empty();
  }
}
