"""Which heading belongs to which cell, where their numbers differ.

A wrong match would fit one column as another, so a doubtful one is refused.
"""

import re
from dataclasses import replace

import numpy as np

from .cells import Row, any_number, is_number
from .header import columns_of

# Headings of columns that name a row's test, that number the rows, and that
# hold remarks.
NAMING = re.compile(r"(?!.*(time|zeit|temps))(.*[ _])?(name|action|step|test"
                    r"|sample|specimen|material|fluid|result|interval|segment"
                    r"|run|label|probe|versuch|échantillon)s?"
                    r"([ _](id|no\.?|number|description))?", re.IGNORECASE)
_NUMBERING = re.compile(r"[\W_]*|.*:|(point|row|meas\.?|n[or]\.?|index|id)\b.*",
                        re.IGNORECASE)
_REMARKING = re.compile("status|[eé]tat|notes?|comments?|remarks?|flags?",
                        re.IGNORECASE)


class Misaligned(Exception):
    def __init__(self, row: Row, header: Row) -> None:
        super().__init__(f"This row has {row.width} cells, but the header has "
                         f"{header.width}.")
        self.line = row.line


def find_shift(header: Row, rows: list[Row]) -> int:
    """What to add to a heading's index to get that of its cells."""
    widest = max(rows, key=lambda row: row.width)
    require_even_spacing(header, rows)
    if widest.width < header.width and _lacks_first_column(header, rows):
        return -1
    if widest.width == len(header.cells) + 1 and _starts_with_labels(rows):
        return 1  # As R writes the names of rows.

    if widest.width > len(header.cells):
        # Commas may be decimal marks, which split a number in two.
        is_safe = widest.separator != "," and (
            _quantities_lead(header)
            or not any(is_number(cell) for row in rows
                       for cell in row.cells[len(header.cells):]))
    elif (length := max(len(row.cells) for row in rows)) < header.width:
        is_safe = _quantities_lead(header) or (
            not widest.is_spaced and _lacks_last_columns(header, rows, length))
    else:
        is_safe = True
    if not is_safe:
        raise Misaligned(widest, header)
    return 0


def require_even_spacing(header: Row, rows: list[Row]) -> None:
    """Spaces cannot show which cell of a short row is the missing one."""
    widths = [row.width for row in rows]
    usual = max(set(widths), key=widths.count)
    for row in rows:
        if row.is_spaced and row.width != usual:
            raise Misaligned(row, header)


def _lacks_last_columns(header: Row, rows: list[Row], length: int) -> bool:
    """Whether rows of that length clearly have the header's first column."""
    lacking = replace(header, cells=header.cells[length:header.width])
    return (not all(is_number(row[0]) for row in rows)
            or all(map(_REMARKING.fullmatch, lacking.cells))
            or _is_for_labels(header[0]) and not columns_of(lacking)
            or bool(re.search("time|temp", header[0], re.IGNORECASE)))


def _lacks_first_column(header: Row, rows: list[Row]) -> bool:
    """Whether a heading such as `#` or `No.` stands over measured values."""
    if not _is_for_labels(header[0]) or _starts_with_labels(rows):
        return False
    has_all_cells = any(len(row.cells) >= header.width for row in rows)
    return not (has_all_cells and all(row[0].isdigit() for row in rows))


def _is_for_labels(heading: str) -> bool:
    return bool(_NUMBERING.fullmatch(heading) or NAMING.fullmatch(heading))


def _starts_with_labels(rows: list[Row]) -> bool:
    """Whether the first cells are mostly text, count up, or stay the same."""
    values = np.array([any_number(row[0]) for row in rows], dtype=float)
    values[np.isinf(values)] = np.nan
    steps = np.diff(values)
    return bool(np.isnan(values).mean() > 0.5
                or np.isin(steps, (0, 1)).sum() > steps.size / 2)


def _quantities_lead(header: Row) -> bool:
    """Whether no other heading stands before one that is read."""
    indices = {column.index for column in columns_of(header)}
    return indices == set(range(len(indices)))
