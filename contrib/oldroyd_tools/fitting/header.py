"""The lines that name a table's columns, and the titles above them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from .cells import COMMENT, SEPARATORS, Row, split
from .quantities import QUANTITIES, Quantity, is_unit, plain

# What RheoCompass, Rheoplus and TRIOS call a test's names, the widest first.
_TITLE_KEYS = ("test:|versuch:|name:", "result:|ergebnis:|résultat ?:",
               "step name:?", r"interval(?:le?)?(?: and data points)? ?:")


@dataclass(frozen=True)
class Column:
    quantity: Quantity
    index: int
    heading: str
    unit: str


def columns_of(header: Row) -> list[Column]:
    return [Column(quantity, index, cell, unit)
            for index, cell in enumerate(header.cells)
            for quantity in QUANTITIES
            if (unit := quantity.unit_in(cell)) is not None]


def as_header(line_number: int, line: str) -> Row | None:
    """The line as a header, if it names two quantities and holds no number."""
    for separator in SEPARATORS:
        header = Row(line_number, split(_uncommented(line), separator),
                     separator)
        if len(header.cells) < 2:
            continue
        if header.n_numbers or (separator == " " and "\t" in line):
            return None
        if separator == " ":
            header = _rejoined(header, _names_quantity)
        if len({column.index for column in columns_of(header)}) > 1:
            return header
    return None


def as_units(line_number: int, line: str, header: Row) -> Row | None:
    """The line as a row of units, if it has one that is known or bracketed."""
    for separator in header.separator, *SEPARATORS:
        row = Row(line_number, split(_uncommented(line), separator), separator)
        if separator == " ":
            row = _rejoined(row, is_unit)
        if len(row.cells) > 1 and any(
                is_unit(cell) or re.fullmatch(r"\[[^\[]+\]", cell)
                for cell in row.cells if cell != "P"):
            return row
    return None


def with_unit(column: Column, units: Row) -> Column:
    """Two units that differ make one that is unknown, and so a message."""
    stated = [column.unit, plain(units[column.index]).strip("[]()-")]
    unit = " or ".join(dict.fromkeys(filter(None, stated)))
    return replace(column, unit=unit)


def title_above(lines: list[str]) -> str:
    """The name of the table whose header follows these lines."""
    def last_value(key: str) -> str:
        for line in reversed(lines):
            if match := re.match(rf'"?(?:{key})"?[\s;,"]+([^\t;,"]+)', line,
                                 re.IGNORECASE):
                return match[1].strip()
        return ""

    *names, interval = map(last_value, _TITLE_KEYS)
    if any(names):
        return ", ".join(filter(None, [*names,
                                       interval and f"interval {interval}"]))
    # Or else it is a line of one cell, such as the one after TRIOS's [step].
    for line in reversed(lines[-3:]):
        text = _uncommented(line).strip(' \t;,"')
        if re.fullmatch(r"[^\W\d][^\t;,=]{0,60}", text):
            return text
    return ""


def _uncommented(line: str) -> str:
    mark = COMMENT.match(line)
    return line[mark.end():] if mark else line


def _names_quantity(text: str) -> bool:
    units = (quantity.unit_in(text) for quantity in QUANTITIES)
    return any(unit == "" or unit and is_unit(unit) for unit in units)


def _rejoined(row: Row, is_whole: Callable[[str], bool]) -> Row:
    """Join the words of each name or unit, such as `Shear rate` or `Pa s`."""
    words, cells = row.cells, []
    while words:
        count = next((count for count in (5, 4, 3, 2)
                      if is_whole(" ".join(words[:count]))), 1)
        cells.append(" ".join(words[:count]))
        words = words[count:]
    return replace(row, cells=cells)
