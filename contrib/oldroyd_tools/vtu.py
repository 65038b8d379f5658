"""Read the arrays of a .vtu file, VTK's XML format, with NumPy alone.

It takes text and base64, inline or appended, and compressed by zlib or not.
That covers what deal.II writes, and what ParaView saves with encoding on.
"""

import base64
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from .launch import UserError
from .results import Array


class VtuFile:
    """Each array is decoded only when it is asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.root = ElementTree.parse(path).getroot()
        except (OSError, ElementTree.ParseError) as error:
            raise UserError(f"{path} is unreadable: {error}.") from error

    @property
    def names(self) -> list[str]:
        """Those of the arrays at the points."""
        return [entry.attrib["Name"]
                for entry in self.root.iterfind(".//PointData/DataArray")]

    @property
    def points(self) -> Array:
        """By [point, axis]."""
        return self._read(".//Points/DataArray", "points")

    def values(self, name: str) -> Array:
        """By [point], or by [point, component]."""
        return self._read(f".//PointData/DataArray[@Name='{name}']", name)

    def _read(self, place: str, name: str) -> Array:
        if (entry := self.root.find(place)) is None:
            raise UserError(f"{self.path} holds no {name}. It has: "
                            f"{', '.join(self.names) or 'nothing'}.")
        try:
            kind = self._type(entry.attrib["type"])
            numbers = (np.array((entry.text or "").split(), kind)
                       if entry.get("format") == "ascii"
                       else np.frombuffer(self._bytes(entry), kind))
            width = int(entry.get("NumberOfComponents", 1))
            return numbers.reshape(-1, width) if width > 1 else numbers
        except (KeyError, IndexError, TypeError, ValueError,
                zlib.error) as error:
            raise UserError(f"{self.path} is damaged, in its {name}: "
                            f"{error}.") from error

    def _type(self, name: str) -> "np.dtype[np.float64]":
        is_big = self.root.get("byte_order") == "BigEndian"
        return np.dtype(name.lower()).newbyteorder(">" if is_big else "<")

    def _bytes(self, entry: ElementTree.Element) -> bytes:
        text = (entry.text or "").strip()
        if entry.get("format") == "appended":  # They follow an underscore.
            text = self.root.findtext("AppendedData", "").strip()[
                1 + int(entry.attrib["offset"]):]
        integer = self._type(self.root.get("header_type", "UInt32"))

        def header(count: int) -> list[int]:
            data = _decode(text, count * integer.itemsize)
            return np.frombuffer(data, integer).tolist()

        if "compressor" not in self.root.attrib:
            size = integer.itemsize + header(1)[0]
            return _decode(text, size)[integer.itemsize:]

        # The header is encoded apart. It holds the number of blocks, two sizes
        # before compression, and each block's size after it.
        count = 3 + header(1)[0]
        ends = np.cumsum([0, *header(count)[3:]])
        data = _decode(text[_encoded_length(count * integer.itemsize):],
                       ends[-1])
        return b"".join(zlib.decompress(data[start:end])
                        for start, end in zip(ends, ends[1:]))


def _encoded_length(size: int) -> int:
    return 4 * ((size + 2) // 3)


def _decode(text: str, size: int) -> bytes:
    """The first `size` bytes."""
    return base64.b64decode(text[:_encoded_length(size)])[:size]
