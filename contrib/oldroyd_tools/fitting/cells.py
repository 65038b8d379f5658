"""From a line to its cells, and from a cell to its number."""

import csv
import functools
import math
import re
from dataclasses import dataclass

from .quantities import plain

# The comma comes late, as it may be a decimal mark. Single spaces come last, as
# they may stand within a name.
SEPARATORS = "\t", ";", "|", ",", "  ", " "
DECIMAL_MARKS = {"point": ".", "comma": ","}
COMMENT = re.compile(r" *(#+(?![A-Z/]+[!?]|N/A)|%+|//)")  # Not Excel's #N/A.

_MISSING = re.compile(r"[-*?—]*|[-+]?(nan|inf)|#?n[/.]?[av]\.?|null|none"
                      r"|#\S+[!?]|\(?(invalid|ungültig)\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    separator: str

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if 0 <= index < len(self.cells) else ""

    @property
    def is_spaced(self) -> bool:
        """If so, an empty cell leaves no trace."""
        return self.separator[0] == " "

    @property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell]

    @property
    def width(self) -> int:
        """The number of cells, but for empty ones at the end."""
        return max(self.filled, default=-1) + 1

    @property
    def n_numbers(self) -> int:
        return sum(map(is_number, self.cells))


def split(line: str, separator: str) -> list[str]:
    if separator.startswith(" "):
        # A unit in brackets stays whole and with its name, but not with
        # another unit.
        gap = rf"\s{{{len(separator)},}}"
        cells = re.split(rf"(?<=[\])]){gap}|{gap}(?![\s\[(]|[^\s\[(]*[\])])",
                         line.strip())
        return [re.sub('^"(.*)"$', r"\1", cell) for cell in cells]
    try:
        cells, = csv.reader([line], delimiter=separator, skipinitialspace=True)
    except csv.Error:  # A line of some other format, too long for a cell.
        return []
    return [cell.strip() for cell in cells]


def split_row(line_number: int, line: str, usual: str) -> Row:
    """Split at the `usual` separator, unless only another parts the numbers."""
    def is_parted(row: Row) -> bool:
        return not any(_is_several_numbers(cell)
                       and not (row.separator == usual and is_number(cell))
                       for cell in row.cells)

    first = Row(line_number, split(line, usual), usual)
    if not first.is_spaced and len(first.cells) > 1 and is_parted(first):
        return first
    others = (Row(line_number, split(line, separator), separator)
              for separator in SEPARATORS)
    return next((row for row in others if row.n_numbers > 1 and is_parted(row)),
                first)


def _is_several_numbers(cell: str) -> bool:
    words = re.split(r"[\s;]+", cell)
    return len(words) > 1 and all(map(is_number, words))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(plain(cell)))


def number(cell: str, mark: str) -> float | None:
    """The value with that decimal mark, or None if the cell then has none."""
    thousands = "[ ',]" if mark == "." else "[ '.]"
    text = plain(cell)
    if not re.fullmatch(
            rf"[-+]?(?:(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][-+]?\d+)?"
            rf"|[1-9]\d?\d?(?:{thousands}\d\d\d)+(?:[{mark}]\d*)?)", text):
        return None
    text = re.sub("[dD]", "e", text)  # Fortran's exponent.
    return float(re.sub(thousands, "", text).replace(mark, "."))


@functools.lru_cache(maxsize=1 << 17)
def any_number(cell: str) -> float | None:
    """The value with either mark. It serves to tell a table's layout."""
    value = number(cell, ".")
    return number(cell, ",") if value is None else value


def is_number(cell: str) -> bool:
    return any_number(cell) is not None


def is_filled(cell: str) -> bool:
    """Some programs write 0 into the columns that a test does not use."""
    return not is_missing(cell) and any_number(cell) != 0


def rounding(cell: str) -> float:
    """The greatest error of its logarithm that the last digit allows."""
    digits = re.sub(r"[eEdD].*|\D", "", plain(cell))
    return -math.log1p(-0.5 / max(1, float(digits or 1)))
