"""The kinds of plugin that can be written. Each has a module and a test in `templates/`."""

import struct
from typing import NamedTuple


class Kind(NamedTuple):
    what: str
    page: str
    example: bytes = b""
    """A file for a format to read."""


_SAMPLES = struct.pack("<8f", 0, 100, 0, 50, 0, 100, 0, 0)
_CORNERS = [(x, y, z) for z in (0, 10) for x, y in ((0, 0), (20, 0), (20, 20), (0, 20))]
# In tension and bending: one linear element with equal stress on both faces would be refused.
_BRICK = b"".join(struct.pack("<9f", x, y, z, 50 + 5 * z, 0, 0, 0, 0, 0) for x, y, z in _CORNERS)

KINDS = {
    "code": Kind("design code", "codes"),
    "curved-code": Kind("design code", "curved-laws"),
    "annex": Kind("national annex", "annexes"),
    "rule": Kind("damage rule", "rules"),
    "mean-stress": Kind("mean-stress correction", "mean-stress"),
    "check": Kind("check", "checks"),
    "format": Kind("file format", "formats", b"$mark" + struct.pack("<d", 100) + _SAMPLES),
    "text-format": Kind(
        "file format", "formats", b"$mark;1\nNAMES;time;G1\nUNITS;s;MPa\n1;0;0\n2;0.5;100\n3;1;0\n"
    ),
    "archive-format": Kind("file format", "formats", b"$mark" + b"G1 [MPa]\n0\n100\n0\n"),
    "model-format": Kind("model format", "model-formats", b"$mark" + _BRICK),
    "traffic": Kind("traffic model", "traffic"),
    "geometry": Kind("crack geometry", "cracks"),
    "growth-law": Kind("growth law", "cracks"),
    "reliability": Kind("reliability model", "models"),
    "defect": Kind("defect model", "models"),
}
