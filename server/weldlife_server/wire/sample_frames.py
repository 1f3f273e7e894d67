"""The wire form of an AssessStreamRequest that holds only packed samples.

Protobuf copies a bytes field twice on each side, which costs more than counting the samples. These
frames are ordinary protobuf; any other message takes the ordinary way.
"""

import numpy as np
from numpy.typing import ArrayLike

import weldlife as wl
from weldlife_api.v1.assessment_pb2 import AssessStreamRequest

_LENGTH_DELIMITED = 2
_SAMPLES = AssessStreamRequest.STRESS_MPA_PACKED_FIELD_NUMBER


def frame_of(samples: ArrayLike) -> bytes:
    packed = np.ascontiguousarray(samples, "<f8")
    return b"".join((field_header(_SAMPLES, packed.nbytes), packed.data))


def parse_frame(data: bytes) -> AssessStreamRequest | wl.Array:
    """Return a view of the samples if the message holds nothing else, or else the message."""
    # A header has 2 to 6 bytes and the samples a multiple of 8, so the length tells them apart.
    start = len(data) % 8
    if data[:start] == field_header(_SAMPLES, len(data) - start):
        return np.frombuffer(data, "<f8", offset=start)
    return AssessStreamRequest.FromString(data)


def field_header(number: int, length: int) -> bytes:
    """Return the tag of a field of bytes or of a message, then its length, as varints."""
    header = []
    for value in (number << 3 | _LENGTH_DELIMITED, length):
        rest = value
        while rest >= 0x80:
            header.append(rest & 0x7F | 0x80)
            rest >>= 7
        header.append(rest)
    return bytes(header)
