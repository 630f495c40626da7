"""A controller's drains, through its REST API."""

import urllib.parse
from typing import Any

from .controller import Controller


class Drains:
    """A name is a link's or a switch's. Each call returns the API's answer, or raises `RestError`: 409 if refused."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller

    def all(self) -> Any:
        return self._controller.rest.get("drains")["drains"]

    def add(self, name: str, **query: str) -> Any:
        return self._call("PUT", name, query)

    def remove(self, name: str, **query: str) -> Any:
        return self._call("DELETE", name, query)

    def _call(self, method: str, name: str, query: dict[str, str]) -> Any:
        suffix = f"?{urllib.parse.urlencode(query)}" if query else ""
        return self._controller.rest.request(method, f"/onos/sidestep/drains/{urllib.parse.quote(name, '')}{suffix}")
