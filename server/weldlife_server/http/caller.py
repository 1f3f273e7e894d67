"""One HTTP call, as the gate and the services know a gRPC call."""

import asyncio
import contextlib
import ipaddress
from collections.abc import Mapping
from typing import Any, NoReturn

from connectrpc.code import Code
from connectrpc.errors import ConnectError
from google.rpc import status_pb2
from protobuf.wkt import Any as Packed

Scope = dict[str, Any]
_SHORT_NAMES = {
    "commonName": "CN",
    "countryName": "C",
    "domainComponent": "DC",
    "givenName": "GN",
    "jurisdictionCountryName": "jurisdictionC",
    "jurisdictionLocalityName": "jurisdictionL",
    "jurisdictionStateOrProvinceName": "jurisdictionST",
    "localityName": "L",
    "organizationName": "O",
    "organizationalUnitName": "OU",
    "stateOrProvinceName": "ST",
    "streetAddress": "street",
    "surname": "SN",
    "userId": "UID",
}


def header(scope: Scope, name: str) -> str:
    """A header that is repeated comes joined, and so matches nothing that is allowed."""
    wanted = name.encode()
    return ", ".join(value.decode("latin-1") for key, value in scope["headers"] if key == wanted)


def status_of(error: ConnectError) -> str:
    """Name the gRPC status."""
    return "CANCELLED" if error.code is Code.CANCELED else error.code.name


class HttpCaller:
    """Made on the event loop. Its methods may be called from any thread."""

    def __init__(self, scope: Scope) -> None:
        self.has_left = False
        self._scope = scope
        self._loop = asyncio.get_running_loop()
        self._transport: asyncio.Transport = scope["state"]["transport"]
        self._certificate = self._transport.get_extra_info("peercert") or {}

    def invocation_metadata(self) -> list[tuple[str, str]]:
        return [("authorization", header(self._scope, "authorization"))]

    def auth_context(self) -> Mapping[str, list[bytes]]:
        """In gRPC's own spelling, so that one certificate is one owner on both ports."""
        subject = ",".join(
            "+".join(f"{_SHORT_NAMES.get(key, key)}={_escaped(value)}" for key, value in part[::-1])
            for part in self._certificate.get("subject", ())[::-1]
        )
        others = [
            str(ipaddress.ip_address(name.strip())) if kind == "IP Address" else name
            for kind, name in self._certificate.get("subjectAltName", ())
            if kind in ("DNS", "email", "URI", "IP Address")
        ]
        return {
            "x509_subject": [subject.encode()],
            "x509_subject_alternative_name": [name.encode() for name in others],
        }

    def peer(self) -> str:
        host, port = self._scope.get("client") or ("unknown", 0)
        return f"ipv6:[{host}]:{port}" if ":" in host else f"ipv4:{host}:{port}"

    def is_active(self) -> bool:
        return not self.has_left

    def cancel(self) -> None:
        self.has_left = True
        with contextlib.suppress(RuntimeError):  # the loop has ended
            self._loop.call_soon_threadsafe(self._transport.abort)

    def abort_with_status(self, status: Any) -> NoReturn:
        code = Code.CANCELED if status.code.name == "CANCELLED" else Code[status.code.name]
        details = [
            Packed(type_url=detail.type_url, value=detail.value)
            for _, trailer in status.trailing_metadata
            for detail in status_pb2.Status.FromString(trailer).details
        ]
        raise ConnectError(code, status.details, details)


def _escaped(value: str) -> str:
    """By RFC 2253, as OpenSSL prints a name."""
    content, escaped = value.encode(), []
    for index, byte in enumerate(content):
        special = b',+"\\<>;' + b" #" * (index == 0) + b" " * (index == len(content) - 1)
        if 0x20 <= byte < 0x7F:
            escaped.append("\\" * (byte in special) + chr(byte))
        else:
            escaped.append(f"\\{byte:02X}")
    return "".join(escaped)
