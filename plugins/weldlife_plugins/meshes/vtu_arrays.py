"""The arrays of a VTK XML file: text, base64 or raw, and compressed or not."""

import base64
import itertools
import lzma
import re
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

import weldlife as wl

_UNPACKERS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_TYPE = re.compile(r"U?Int(?:8|16|32|64)|Float(?:32|64)")


class VtkFile:
    def __init__(self, path: Path) -> None:
        content = path.read_bytes()
        if b"</VTKFile>" not in content[-4096:]:
            raise wl.InputError("", "is cut short")
        self._appended, self._is_raw = memoryview(b""), False
        # Raw data are not XML, so the parser gets only what comes before them.
        if (start := content.find(b"<AppendedData")) >= 0:
            mark = content.index(b"_", content.index(b">", start))
            self._appended, self._is_raw = (
                memoryview(content)[mark + 1 :],
                b"raw" in content[start:mark],
            )
            content = content[:start] + b"</VTKFile>"
        if b"<!ENTITY" in content:
            raise wl.InputError("", "declares entities, which a VTK file has no use for")
        self.root = ElementTree.fromstring(content)
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._size_type = self._type(self.root.get("header_type", "UInt32"))
        self._compressor = self.root.get("compressor", "")
        if self._compressor and self._compressor not in _UNPACKERS:
            raise wl.InputError("", f"uses {self._compressor}; save it with zlib, LZMA or neither")

    def numbers(self, array: ElementTree.Element, count: int | None = None) -> NDArray[Any]:
        """Return an array's values, flat. There must be `count` of them."""
        kind, form = self._type(array.get("type", "")), array.get("format", "ascii")
        text = "".join([array.text or "", *(child.tail or "" for child in array)])
        if form == "ascii":
            values = np.fromstring(text.strip(), float if kind.kind == "f" else np.int64, sep=" ")
        elif form == "appended":
            data = self._appended[int(array.get("offset", "")) :]
            values = np.frombuffer(self._unpacked(data, is_raw=self._is_raw), kind)
        else:
            data = memoryview("".join(text.split()).encode())
            values = np.frombuffer(self._unpacked(data, is_raw=False), kind)
        if count not in (None, values.size):
            raise wl.InputError("", f"has {values.size} values in {array.get('Name')}, not {count}")
        return values

    def _type(self, name: str) -> np.dtype[Any]:
        if not _TYPE.fullmatch(name):
            raise wl.InputError("", f"has an array of the type {name!r}, which holds no numbers")
        return np.dtype(self._order + np.dtype(name.lower()).str[1:])

    def _unpacked(self, data: memoryview, *, is_raw: bool) -> bytes:
        """Sizes lead the bytes. In base64, they may be encoded apart from them, or with them."""

        def span(size: int) -> int:
            return size if is_raw else -(-size // 3) * 4

        def first(size: int, start: int = 0) -> bytes:
            part = data[start : start + span(size)]
            found = (bytes(part) if is_raw else base64.b64decode(part))[:size]
            if len(found) < size:
                raise wl.InputError("", "has an array that is cut short")
            return found

        word = self._size_type.itemsize
        lead = int(np.frombuffer(first(word), self._size_type)[0])
        head = word * (3 + lead if self._compressor else 1)
        sizes = np.frombuffer(first(head), self._size_type).tolist()
        total = sum(sizes[3:]) if self._compressor else lead
        is_apart = is_raw or len(base64.b64decode(data[: span(head)])) == head
        packed = first(total, span(head)) if is_apart else first(head + total)[head:]
        if not self._compressor:
            return packed
        ends = np.cumsum([0, *sizes[3:]]).tolist()
        return b"".join(
            _UNPACKERS[self._compressor]().decompress(packed[start:end], max(sizes[1], 1))
            for start, end in itertools.pairwise(ends)
        )
