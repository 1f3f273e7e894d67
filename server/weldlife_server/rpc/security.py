"""Who may call the server, and whose jobs and monitors a call sees."""

import hashlib
import hmac
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol

import grpc

import weldlife as wl
from weldlife_server.config.addresses import is_loopback, split_address
from weldlife_server.config.credentials import (
    TOKEN,
    TOKEN_RULE,
    authority,
    key_and_chain,
    secret_text,
)
from weldlife_server.config.settings import Settings
from weldlife_server.wire.faults import ServiceError

_NO_TOKEN = "the token is missing or wrong; send a known one as 'authorization: Bearer TOKEN'"


class Caller(Protocol):
    """What a transport tells of a call, as gRPC's context does."""

    def invocation_metadata(self) -> Iterable[Any]:
        """Return the headers, as pairs of a name in lower case and a value."""

    def auth_context(self) -> Mapping[str, Any]:
        """Return the names in the client's certificate."""

    def peer(self) -> str:
        """Return the caller's address."""

    def cancel(self) -> object:
        """End the call, from any thread."""


class Access:
    """Owners are stored with their jobs and monitors, so the forms of their names never change."""

    def __init__(self, settings: Settings) -> None:
        self._tokens_file = settings.tokens_file
        self._by_certificate = settings.tls_client_ca is not None
        self._tokens: list[tuple[bytes, str]] = []
        self.needs_token = settings.tokens_file is not None
        self.has_several_owners = self._by_certificate
        self.tokens_version = 0
        if not self.reload() and self.needs_token:
            raise wl.InputError("tokens_file", f"{str(self._tokens_file)!r} holds no token")

    def reload(self) -> int:
        """Read the tokens again, and return their number. If that fails, the old ones stay."""
        if self._tokens_file is not None:
            self._tokens = _read_tokens(self._tokens_file)
            self.has_several_owners = len({owner for _, owner in self._tokens}) > 1
            self.tokens_version += 1
        return len(self._tokens)

    def token_owner(self, metadata: Iterable[Any]) -> str | None:
        """Compare digests of one length, and all of them, so that timing tells nothing."""
        header = next((value for key, value in metadata if key == "authorization"), "")
        scheme, _, token = header.partition(" ")
        given, found = _digest(token.strip()), None
        for known, owner in self._tokens:
            if hmac.compare_digest(given, known):
                found = owner
        return found if scheme.lower() == "bearer" else None

    def owner(self, context: Caller) -> str:
        """Name the caller: by token, else by certificate. With neither in use, all are one."""
        if self.needs_token:
            if (owner := self.token_owner(context.invocation_metadata())) is None:
                raise ServiceError(grpc.StatusCode.UNAUTHENTICATED, _NO_TOKEN)
            return owner
        if not self._by_certificate:
            return ""
        known = context.auth_context()
        names = [*known.get("x509_subject", ()), *known.get("x509_subject_alternative_name", ())]
        if (name := next(filter(None, names), None)) is None:
            raise ServiceError(grpc.StatusCode.UNAUTHENTICATED, "the certificate names nobody")
        return f"certificate:{name.decode(errors='backslashreplace')}"


def server_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    """Return None without TLS."""
    if not (settings.tls_cert or settings.tls_key or settings.tls_client_ca):
        return None
    pair = key_and_chain(settings.tls_key, settings.tls_cert, "tls_key", "tls_cert")
    ca = settings.tls_client_ca
    clients = authority(ca, "tls_client_ca") if ca else None
    return grpc.ssl_server_credentials([pair], clients, require_client_auth=clients is not None)


def refuse_exposure(settings: Settings) -> None:
    """Refuse to be open to the network unless that was asked for in so many words."""
    guarded = settings.tls_cert and (settings.tokens_file or settings.tls_client_ca)
    for name, address in settings.as_text("listen", "http_listen").items():
        split_address(address, name)
        if not (is_loopback(address) or guarded or settings.insecure):
            raise wl.InputError(
                name,
                f"{address!r} is beyond loopback, which needs TLS (--tls-cert, --tls-key) and "
                "authentication (--tokens-file or --tls-client-ca); or give --insecure",
            )
    if settings.http_origins and not settings.http_listen:
        raise wl.InputError("http_origins", "has no effect without http_listen; give that too")
    for name, address in settings.as_text("health_listen", "metrics_listen").items():
        split_address(address, name)
        if not (is_loopback(address) or settings.public_probes):
            problem = f"{address!r} is beyond loopback, and this port has no TLS or authentication"
            raise wl.InputError(name, f"{problem}; give --public-probes to allow that")


def _read_tokens(path: Path) -> list[tuple[bytes, str]]:
    owners: dict[bytes, str] = {}
    for number, line in enumerate(secret_text(path, "tokens_file").splitlines(), 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        place = f"line {number} of {str(path)!r}"
        if len(words) > 2 or not words[0].isprintable() or not TOKEN.fullmatch(words[-1]):
            problem = f"{place} must be OWNER TOKEN, or a token alone, of {TOKEN_RULE}"
            raise wl.InputError("tokens_file", problem)
        digest = _digest(words[-1])
        if digest in owners:
            raise wl.InputError("tokens_file", f"{place} repeats an earlier token")
        owners[digest] = f"name:{words[0]}" if len(words) == 2 else f"sha256:{digest.hex()}"
    return list(owners.items())


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()
