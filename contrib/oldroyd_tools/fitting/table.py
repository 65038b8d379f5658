"""Find the tables among a sheet's titles, settings and comments."""

import re
from dataclasses import dataclass, field, replace

from ..launch import UserError
from .alignment import Misaligned, find_shift, require_even_spacing
from .cells import COMMENT, Row, is_missing, is_number, split, split_row
from .header import (Column, as_header, as_units, columns_of, title_above,
                     with_unit)
from .sheets import Sheet

MOST_LINES_BELOW_HEADER = 4  # Before the numbers, and not counting blank ones.

INVALID = re.compile(r"\b(invalide?|ungültig|non valide)\b", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum(me)?|gesamt|means?|average|avg|median|count"
    r"|mittelwert|moyenne|std|st\.? ?dev|sd|standard deviation|min(imum)?"
    r"|max(imum)?)\b[^\d]*", re.IGNORECASE)


@dataclass
class Table:
    source: str
    title: str
    header: Row  # Each heading has the index of its cells.
    above: Row  # The line before it, which may name tables side by side.
    columns: list[Column]
    rows: list[Row] = field(default_factory=list)
    # These two matter only if the table is chosen.
    warnings: list[str] = field(default_factory=list)
    fault: UserError | None = None

    def error(self, text: str, line: int | None = None) -> UserError:
        return UserError(f"{self.source}:{line or self.header.line}: {text}")

    def warn(self, text: str, line: int) -> None:
        self.warnings.append(f"{self.source}:{line}: {text}")


def find_tables(sheet: Sheet, names: list[str] | None,
                option: str) -> list[Table]:
    """`names`, which are from that option, replace the sheet's own headers."""
    headers = _put_headers(sheet, names) if names else _find_headers(sheet)
    ends = [header.line for header in headers[1:]] + [len(sheet.lines)]
    tables = []
    for header, end in zip(headers, ends):
        above = sheet.lines[:max(0, header.line - 1)]
        table = Table(sheet.source, title_above(above) or sheet.name, header,
                      Row(0, split("".join(above[-1:]), header.separator),
                          header.separator), columns_of(header))
        try:
            if names:
                _read_named(table, sheet, end, option)
            else:
                _read_headed(table, sheet, end - (end < len(sheet.lines)))
        except Misaligned as error:
            table.fault = table.error(
                f"{error} Give each cell a heading and separate both by tabs "
                f"or semicolons, or name the cells with {option}.", error.line)
        tables.append(table)
    return tables


def _find_headers(sheet: Sheet) -> list[Row]:
    """A title may name quantities too, but no numbers stand in its columns."""
    def leads_numbers(header: Row, following: Row | None) -> bool:
        end = following.line - 1 if following else len(sheet.lines)
        rows = _rows(sheet, header, min(end, header.line + 30))
        leading = [column.index for column in columns_of(header)][:3]
        return any(_has_values(row) and (header.separator != " "
                                         or 0 <= row.width - header.width <= 1
                                         or leading == [0, 1, 2])
                   for row in rows[:MOST_LINES_BELOW_HEADER + 1])

    named = [header for i, line in enumerate(sheet.lines, 1)
             if (header := as_header(i, line))]
    return [header for header, following in zip(named, [*named[1:], None])
            if leads_numbers(header, following)] or named


def _put_headers(sheet: Sheet, names: list[str]) -> list[Row]:
    """One on the line before each run of numbers."""
    rows = _rows(sheet, Row(0, [], " "), len(sheet.lines))
    return [Row(row.line - 1, names, row.separator)
            for before, row in zip([None, *rows], rows) if _has_values(row)
            and not (before and (before.n_numbers and not _is_setting(before)
                                 or all(map(is_missing, before.cells))))]


def _rows(sheet: Sheet, header: Row, end: int) -> list[Row]:
    """The lines from the header to `end`, but for blank ones and comments."""
    rows = (split_row(i, line, header.separator) for i, line
            in enumerate(sheet.lines[header.line:end], header.line + 1)
            if not COMMENT.match(line))
    return [row for row in rows if row.filled]


def _read_named(table: Table, sheet: Sheet, end: int, option: str) -> None:
    rows = _rows(sheet, table.header, end)
    table.header = replace(table.header, line=rows[0].line)
    table.rows = _data_rows(table, rows)
    require_even_spacing(table.header, table.rows)
    width = max((row.width for row in table.rows), default=0)
    if width <= table.columns[-1].index:
        table.fault = table.error(f"These rows have {width} cells, but {option}"
                                  f" names {table.header.width}. Name fewer.")


def _read_headed(table: Table, sheet: Sheet, end: int) -> None:
    header = table.header
    rows = _rows(sheet, header, end)
    start = next((i for i, row in enumerate(rows[:MOST_LINES_BELOW_HEADER + 1])
                  if row.n_numbers and not _is_setting(row) and not
                  as_units(row.line, sheet.lines[row.line - 1], header)), None)
    if start is None or not (data := _data_rows(table, rows[start:])):
        table.fault = table.error("No numbers follow this header. Leave at "
                                  "most a row of units between it and them.")
        return

    shift = find_shift(header, data)
    table.rows, table.header = data, _shifted(header, shift)
    table.columns = columns_of(table.header)
    for i in range(header.line, rows[start].line - 1):
        if units := as_units(i + 1, sheet.lines[i], header):
            # They may line up with the header, or with the numbers.
            units = _shifted(units, shift * (units.width == header.width))
            table.columns = [with_unit(column, units)
                             for column in table.columns]
    if shift > 0 and is_number(data[0][0]):
        table.warn("The header has a cell less than the rows. Their first "
                   "cells are taken to number them.", header.line)
    elif any(is_number(row[len(table.header.cells)]) for row in data):
        table.warn("The rows have more cells than the header. Their last ones "
                   "are left out.", header.line)


def _shifted(row: Row, shift: int) -> Row:
    return replace(row, cells=[row[i - shift]
                               for i in range(len(row.cells) + shift)])


def _data_rows(table: Table, rows: list[Row]) -> list[Row]:
    """The rows up to the first text, less those of sums and means."""
    data: list[Row] = []
    for i, row in enumerate(rows):
        index = row.filled[0]
        alike = sum(other[index] == row[index]
                    for other in rows[max(0, i - 1):i + 2])
        if _SUMMARY.fullmatch(row[index]) and row.n_numbers and alike == 1:
            table.warn(f'Left out the row "{row[index]}".', row.line)
        elif not data or _is_like(row, data[0]):
            data.append(row)
        else:
            if _goes_on(rows[i:]):
                table.warn("This text ends the table, and the numbers from "
                           "here on are left out. Delete the text if they "
                           "belong to the table.", row.line)
            break
    return data


def _is_like(row: Row, first: Row) -> bool:
    index = row.filled[0]
    if is_number(row[index]) or all(map(is_missing, row.cells)):
        return True
    if not row.n_numbers or _is_setting(row):
        return False
    # A row may start with a label, or with a number that is mistyped or marked.
    return (not is_number(first[index]) or is_missing(row[index])
            or row[index][0].isdigit() or bool(INVALID.search(row[index])))


def _goes_on(rows: list[Row]) -> bool:
    """Whether numbers follow that have no header of their own."""
    headings = 0
    for row in rows:
        if _has_values(row):
            return headings < row.n_numbers
        if not row.n_numbers and not row.is_spaced:
            headings = max(headings, len(row.filled))
    return False


def _has_values(row: Row) -> bool:
    return row.n_numbers > 1 and not _is_setting(row)


def _is_setting(row: Row) -> bool:
    """Such as RheoCompass's `Interval and data points:`, 1, 21."""
    return any(cell.endswith(":") for cell in row.cells)
