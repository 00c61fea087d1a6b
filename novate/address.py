"""Where the web server listens."""

import errno
import os
import socket
from argparse import ArgumentParser
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address

from django.conf import settings

from core.refusals import Refusal


@dataclass(frozen=True)
class Address:
    host: str
    ip: str
    port: int

    @classmethod
    def resolve(cls, host: str, port: int) -> "Address":
        if not 1 <= port <= 65535:
            raise Refusal("bad_port", f"--port must be from 1 to 65535, not {port}.")
        host = host.strip("[]")
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            raise Refusal("bad_host", f"--host {host!r} is not a known address.") from error
        # IPv4 sorts first, and is the one that every client tries.
        return cls(host, str(min(found)[4][0]), port)

    @property
    def is_every_interface(self) -> bool:
        return ip_address(self.ip).is_unspecified

    @property
    def url(self) -> str:
        host = self._local_ip if self.is_every_interface else self.host
        return f"http://{_bracketed(host)}:{self.port}/"

    def allowed_hosts(self) -> list[str]:
        if os.environ.get("ALLOWED_HOSTS", "").strip():
            return settings.ALLOWED_HOSTS
        if self.is_every_interface:
            return ["*"]
        return [*settings.ALLOWED_HOSTS, _bracketed(self.host), _bracketed(self.ip)]

    def check_free(self) -> None:
        """Granian would silently share the port with another Granian."""
        family = socket.AF_INET6 if ":" in self.ip else socket.AF_INET
        try:
            socket.create_server((self.ip, self.port), family=family).close()
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise Refusal(
                    "port_in_use",
                    f"Port {self.port} is already in use on {self.host}. "
                    "Stop what is using it, or choose another with --port.",
                ) from error
            cause = os.strerror(error.errno or 0)
            raise Refusal(
                "cannot_listen", f"Cannot listen on {self.host}, port {self.port}: {cause}."
            ) from error

    def is_healthy(self) -> bool:
        name = self.allowed_hosts()[0].lstrip(".").replace("*", "localhost")
        try:
            # Not urllib, which would send this through any proxy that the environment names.
            with closing(HTTPConnection(self._local_ip, self.port, timeout=5)) as client:
                client.request("GET", "/healthz", headers={"Host": name})
                return client.getresponse().status == 200
        except (OSError, HTTPException):
            return False

    @property
    def _local_ip(self) -> str:
        return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.ip, self.ip)


def add_address_options(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
