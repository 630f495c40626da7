package org.sidestep.embedded;

import static org.sidestep.embedded.Frame.OF13;

import com.google.common.primitives.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.projectfloodlight.openflow.protocol.OFHelloElem;
import org.projectfloodlight.openflow.types.U32;
import org.sidestep.openflow.SwitchException;

/** Version negotiation. A peer's hello may be of any version, even one that OpenFlowJ lacks. */
final class Hello {
  static final String REMEDY =
      "Sidestep speaks only OpenFlow 1.3; in Open vSwitch, set protocols=OpenFlow13";

  private static final int VERSION_BITMAP = 1;

  private Hello() {}

  static Frame ours() {
    OFHelloElem only13 = OF13.helloElemVersionbitmap(List.of(U32.of(1 << Frame.VERSION)));
    return Frame.of(OF13.buildHello().setElements(List.of(only13)).build());
  }

  static boolean offers13(Frame hello) {
    if (hello.version() < Frame.VERSION) {
      return false;
    }
    for (int at = Frame.HEADER; at + 8 <= hello.length(); ) {
      int length = hello.u16(at + 2);
      if (length < 4) {
        throw new SwitchException("its hello is malformed");
      }
      if (hello.u16(at) == VERSION_BITMAP) {
        return (hello.i32(at + 4) & (1 << Frame.VERSION)) != 0;
      }
      at += (length + 7) / 8 * 8;
    }
    return true;
  }

  /** The error HELLO_FAILED, INCOMPATIBLE, in a version that the peer can read. */
  static Frame refusal(Frame hello) {
    byte[] header = new byte[Frame.HEADER + 4];
    header[0] = (byte) Math.min(hello.version(), Frame.VERSION);
    header[1] = Frame.ERROR;
    return new Frame(Bytes.concat(header, REMEDY.getBytes(StandardCharsets.US_ASCII)))
        .withXid(hello.xid());
  }
}
