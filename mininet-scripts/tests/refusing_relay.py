"""Stands between a switch and its controller, and refuses what a lesser switch would."""

import contextlib
import socket
import struct
import threading

from sidestep_lab.relay import LOOPBACK

ERROR, FLOW_MOD, GROUP_MOD, METER_MOD = 1, 14, 15, 29
ETH_DST, MPLS_LABEL, PORT_FIELDS = 3, 34, (13, 14, 15, 16)
PUSH_MPLS, POP_MPLS, SET_QUEUE = 19, 20, 21
APPLY_ACTIONS = 4
HOST_TABLE = 20


def parts(data):
    """The type and the whole of each instruction or action."""
    while data:
        kind, length = struct.unpack_from("!HH", data)
        yield kind, data[:length]
        data = data[length:]


def added_flow(message):
    """The table, the matched fields with whether each has a mask, and the action types of a flow that is added."""
    if message[1] != FLOW_MOD or message[25] != 0:
        return None, {}, []
    (length,) = struct.unpack_from("!H", message, 50)
    fields, at = {}, 52
    while at < 48 + length:
        fields[message[at + 2] >> 1] = bool(message[at + 2] & 1)
        at += 4 + message[at + 3]
    actions = [action for kind, instruction in parts(message[48 + (length + 7) // 8 * 8:]) if kind == APPLY_ACTIONS
               for action, _ in parts(instruction[8:])]
    return message[24], fields, actions


def error(feature, message):
    """The type and code with which a switch that lacks the feature answers, if it does."""
    table, fields, actions = added_flow(message)
    refused, answer = {
        "masked-ports": (any(fields.get(field) for field in PORT_FIELDS), (4, 8)),  # BAD_MATCH, BAD_MASK
        "meters": (message[1] == METER_MOD and message[8:10] == bytes(2), (1, 1)),  # BAD_REQUEST, BAD_TYPE
        "mpls": (MPLS_LABEL in fields or PUSH_MPLS in actions or POP_MPLS in actions, (4, 6)),  # BAD_MATCH, BAD_FIELD
        "queues": (SET_QUEUE in actions, (2, 0)),  # BAD_ACTION, BAD_TYPE
        "room-for-hosts": (table == HOST_TABLE and ETH_DST in fields, (5, 1)),  # FLOW_MOD_FAILED, TABLE_FULL
    }[feature]
    return answer if refused else None


class RefusingRelay(contextlib.ExitStack):
    """Refuses the `features`, which may be changed at any time, to whichever switch connects to `address`."""

    def __init__(self, controller, *features):
        super().__init__()
        self.features = set(features)
        self._controller = controller
        self._lock = threading.Lock()
        listener = self._closing(socket.create_server((LOOPBACK, 0)))
        self.address = listener.getsockname()
        threading.Thread(target=self._accept, args=[listener], daemon=True).start()

    def _closing(self, endpoint):
        self.enter_context(endpoint)
        self.callback(self._shut, endpoint)
        return endpoint

    @staticmethod
    def _shut(endpoint):
        with contextlib.suppress(OSError):
            endpoint.shutdown(socket.SHUT_RDWR)

    def _accept(self, listener):
        with contextlib.suppress(OSError):
            while True:
                switch = self._closing(listener.accept()[0])
                controller = self._closing(socket.create_connection(self._controller))
                for source, sink in ((switch, controller), (controller, switch)):
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._copy, args=[source, sink], daemon=True).start()

    def _copy(self, source, sink):
        with contextlib.suppress(OSError), source.makefile("rb") as incoming:
            while len(header := incoming.read(8)) == 8:
                message = header + incoming.read(struct.unpack_from("!H", header, 2)[0] - 8)
                answer = next(filter(None, (error(feature, message) for feature in list(self.features))), None)
                with self._lock:
                    if answer:
                        reply = struct.pack("!BBH4sHH", 4, ERROR, 12 + len(message), header[4:], *answer)
                        source.sendall(reply + message)
                    else:
                        sink.sendall(message)
        self._shut(sink)
