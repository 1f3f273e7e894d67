"""What is served for GET. None of it is a secret, so none of it needs a token."""

import base64
import hashlib
import json
from collections.abc import Iterator, Sequence
from importlib import resources
from typing import Any, NamedTuple

from weldlife_server.http.openapi import descriptor_set, openapi

NOTHING_RUNS = "default-src 'none'; frame-ancestors 'none'"
_CONSOLE = (
    f"{NOTHING_RUNS}; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'"
)
_MEDIA = {"html": "text/html", "js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}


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
        **dict(_console()),
    }


def _console() -> Iterator[tuple[str, Page]]:
    for file in (resources.files(__package__) / "console").iterdir():
        if (media := _MEDIA.get(file.name.rpartition(".")[2])) is None:
            continue
        # A checkout on Windows may have other line ends, which a browser would not hash.
        text, media = file.read_text("utf-8"), f"{media}; charset=utf-8"
        if file.name == "index.html":
            yield "/", Page(text.encode(), media, _CONSOLE)
        else:
            policy = _frame_policy(text) if file.name == "frame.html" else NOTHING_RUNS
            yield f"/console/{file.name}", Page(text.encode(), media, policy)


def _frame_policy(page: str) -> str:
    """A report has its styles inline, so it gets a frame with no origin and no network."""
    script = page.partition("<script>")[2].partition("</script>")[0]
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src "
        "data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'self'; sandbox allow-scripts"
    )
