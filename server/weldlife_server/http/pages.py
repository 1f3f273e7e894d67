"""What is served for GET. None of it is a secret, so none of it needs a token."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from weldlife_server.http.openapi import descriptor_set, openapi

NOTHING_RUNS = "default-src 'none'; frame-ancestors 'none'"


class Page(NamedTuple):
    content: bytes
    media: str
    policy: str = NOTHING_RUNS


def pages(methods: Sequence[Any], *, needs_token: bool) -> dict[str, Page]:
    """Return them by path. A request can name nothing but these."""
    described = json.dumps(openapi(methods, needs_token=needs_token), indent=1).encode()
    return {
        "/openapi.json": Page(described, "application/json"),
        "/protos.binpb": Page(descriptor_set(methods), "application/octet-stream"),
    }
