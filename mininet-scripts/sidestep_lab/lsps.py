"""A controller's LSPs, through its REST API."""

import urllib.parse
from typing import Any, Iterable

from .controller import Controller
from .host import Host

_ROUTE = "/onos/sidestep/lsps"
_CHANGE_SECONDS = 60


def between(name: str, source: Host, destination: Host, **members: object) -> dict[str, Any]:
    """An LSP for one host's IPv4 traffic to another, with further members as the API names them."""
    return {"name": name, "from": source.ipv4, "to": destination.ipv4, **members}


class Lsps:
    """Each call returns the API's answer, or raises `RestError`; a refusal has the status 409."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller

    def all(self) -> Any:
        return self._call("GET", "")["lsps"]

    def show(self, name: str) -> Any:
        return self._call("GET", _member(name))

    def add(self, spec: dict[str, Any]) -> Any:
        return self._call("POST", "", spec)

    def update(self, name: str, **members: object) -> Any:
        return self._call("PATCH", _member(name), members)

    def remove(self, name: str) -> Any:
        return self._call("DELETE", _member(name))

    def apply(self, specs: Iterable[dict[str, Any]]) -> Any:
        return self._call("PUT", "", {"lsps": list(specs)})

    def _call(self, method: str, suffix: str, body: object = None) -> Any:
        return self._controller.rest.request(method, _ROUTE + suffix, body, timeout=_CHANGE_SECONDS)


def _member(name: str) -> str:
    return "/" + urllib.parse.quote(name, safe="")
