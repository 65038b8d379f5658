"""From a file to lines of text: those of an export, or of a workbook's sheets.
"""

import codecs
import importlib
import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

from ..launch import UserError


@dataclass(frozen=True)
class Sheet:
    source: str  # What a message puts before the line's number.
    name: str
    lines: list[str]


def read_sheets(path: Path) -> list[Sheet]:
    data = path.read_bytes()
    if data.startswith(b"PK\3\4"):  # A workbook is a ZIP archive.
        return _read_workbook(path, data)
    text = _decode(data)
    if re.search("[\0-\x08]", text) or data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _unreadable(path)
    return [Sheet(str(path), "", re.split(r"\r*\n|\r", text))]


def _unreadable(path: Path) -> UserError:
    return UserError(f"{path}:1: This is not a text file or an .xlsx workbook. "
                     "Export the table as text, CSV or .xlsx.")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data.count(0) > len(data) / 4:  # UTF-16 has one in each digit.
        is_little = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if is_little else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")  # Latin-1 with Windows's ’.


def _read_workbook(path: Path, data: bytes) -> list[Sheet]:
    """Each row becomes a line, with tabs between its cells."""
    try:
        openpyxl = importlib.import_module("openpyxl")
    except ImportError:
        raise UserError(f"{path}: Python lacks openpyxl, which reads workbooks."
                        " On Debian: apt-get install python3-openpyxl")
    try:
        with warnings.catch_warnings():  # They are about styles and charts.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except Exception:  # A damaged file can raise almost any type.
        raise _unreadable(path)
    return [Sheet(f"{path}[{sheet.title}]", sheet.title,
                  ["\t".join(map(_as_text, row)) for row in sheet.values])
            for sheet in book.worksheets]


def _as_text(value: object) -> str:
    if isinstance(value, float):
        # With an exponent, no point can be taken for a thousands separator.
        return re.sub(r"^\d+\.\d\d\d$", r"\g<0>e0", repr(value))
    return "" if value is None else " ".join(str(value).split())
