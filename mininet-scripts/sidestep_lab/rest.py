"""A small JSON client for a controller's REST API."""

import base64
import http.client
import json
import urllib.parse
from typing import Any

from .errors import LabError
from .relay import Address


class RestError(LabError):
    """The controller refused a request (`status` is the HTTP code) or did not answer (`status` is None)."""

    def __init__(self, message: str, status: int | None = None, body: str = "") -> None:
        super().__init__(message)
        self.status = status
        self.body = body


class RestClient:
    def __init__(self, address: Address, credentials: tuple[str, str] | None = None) -> None:
        self.address = address
        self.credentials = credentials

    @property
    def url(self) -> str:
        return f"http://{self.address[0]}:{self.address[1]}"

    def get(self, route: str, query: dict[str, Any] | None = None) -> Any:
        """Calls one of Sidestep's routes, such as `status`. A list in `query` repeats its parameter."""
        suffix = f"?{urllib.parse.urlencode(query, doseq=True)}" if query else ""
        return self.request("GET", f"/onos/sidestep/{route}{suffix}")

    def headers(self) -> dict[str, str]:
        headers = {"Accept": "application/json"}
        if self.credentials:
            headers["Authorization"] = "Basic " + base64.b64encode(":".join(self.credentials).encode()).decode()
        return headers

    def request(self, method: str, path: str, body: object = None, timeout: float = 30) -> Any:
        """Sends `body` as it is if it is bytes, else as JSON. Returns the reply's JSON, or None for an empty one."""
        headers = self.headers()
        if body is not None:
            headers["Content-Type"] = "application/octet-stream" if isinstance(body, bytes) else "application/json"
        payload = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        connection = http.client.HTTPConnection(*self.address, timeout=timeout)
        try:
            connection.request(method, path, payload, headers)
            response = connection.getresponse()
            text = response.read().decode(errors="replace")
        except (OSError, http.client.HTTPException) as error:
            raise RestError(f"{method} {self.url}{path}: {error}") from None
        finally:
            connection.close()
        if response.status >= 300:
            raise RestError(f"{method} {self.url}{path}: HTTP {response.status} {text[:300]}", response.status, text)
        return json.loads(text) if text.strip() else None
