package org.sidestep.embedded;

import java.util.Optional;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadActionErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadInstructionErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadMatchErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFBadRequestErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFFlowModFailedErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFGroupModFailedErrorMsg;

/** Puts a switch's error replies into words. */
final class Errors {
  private Errors() {}

  static String describe(Frame error) {
    String numbers = "error type " + error.u16(8) + ", code " + error.u16(10);
    return error
        .tryParse(OFErrorMsg.class)
        .flatMap(parsed -> code(parsed).map(code -> parsed.getErrType() + " " + code))
        .orElse(numbers);
  }

  private static Optional<Enum<?>> code(OFErrorMsg error) {
    if (error instanceof OFFlowModFailedErrorMsg) {
      return Optional.of(((OFFlowModFailedErrorMsg) error).getCode());
    } else if (error instanceof OFGroupModFailedErrorMsg) {
      return Optional.of(((OFGroupModFailedErrorMsg) error).getCode());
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
