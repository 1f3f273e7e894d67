"""The wire form of AssessBatch's messages, made from cases and answers that are bytes already."""

from collections.abc import Sequence

from weldlife_server.wire.sample_frames import field_header

HEADER = "weldlife-batch-bytes"
"""The server's word that a message may hold several cases, and of how many bytes it should be."""
_ONE, _SEVERAL = 1, 2
"""The numbers of `request` and `requests`, and so too of `response` and `responses`."""


def message_of_one(content: bytes) -> bytes:
    return field_header(_ONE, len(content)) + content


def message_of_several(contents: Sequence[bytes]) -> bytes:
    return b"".join([field_header(_SEVERAL, len(content)) + content for content in contents])
