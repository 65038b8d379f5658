"""From the bytes of an export to its lines, cells and numbers."""

import codecs
import csv
import re
from pathlib import Path

from ..launch import UserError
from .quantities import plain

# The comma comes late, as it may be a decimal mark. Single spaces come last, as
# they may stand within a name.
SEPARATORS = "\t", ";", ",", "  ", " "
DECIMAL_MARKS = {"point": ".", "comma": ","}


def read_lines(path: Path) -> list[str]:
    text = _decode(path.read_bytes())
    if re.search("[\0-\x08]", text):
        raise UserError(f"{path}:1: This is not a text file. Export the table "
                        "as text or CSV.")
    return re.split(r"\r*\n|\r", text)


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if 0 in data:  # In UTF-16, that is the high byte of each digit.
        is_little = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if is_little else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")  # Latin-1 with Windows's ’.


def split(line: str, separator: str) -> list[str]:
    if separator.startswith(" "):
        # A unit in brackets stays with its name, but not with another unit.
        gap = rf"\s{{{len(separator)},}}"
        return re.split(rf"(?<=[\])]){gap}|{gap}(?![\s\[(])", line.strip())
    try:
        cells, = csv.reader([line], delimiter=separator)
    except csv.Error:  # A line of some other format, too long for a cell.
        return []
    return [cell.strip() for cell in cells]


def is_missing(cell: str) -> bool:
    return bool(re.fullmatch(r"[-*?]*|[-+]?(nan|inf)|#?n/?[av]|invalid"
                             "|ungültig", plain(cell), re.IGNORECASE))


def number(cell: str, mark: str) -> float | None:
    """The value with that decimal mark, or None if the cell then has none."""
    thousands = "[ ',]" if mark == "." else "[ '.]"
    whole = rf"\d+|[1-9]\d?\d?(?:{thousands}\d\d\d)+"
    text = plain(cell)
    if not re.fullmatch(rf"[-+]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)"
                        r"(?:[eE][-+]?\d+)?", text):
        return None
    return float(re.sub(thousands, "", text).replace(mark, "."))


def is_number(cell: str) -> bool:
    return any(number(cell, mark) is not None
               for mark in DECIMAL_MARKS.values())
