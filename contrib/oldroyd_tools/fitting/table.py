"""Find a table among the title lines and the other tables of an export."""

from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from ..launch import UserError
from .cells import SEPARATORS, is_missing, is_number, read_lines, split
from .quantities import QUANTITIES, Quantity, plain


@dataclass(frozen=True)
class Kind:
    """Which table is sought."""

    needs: tuple[tuple[Quantity, ...], ...]  # One quantity of each group.
    optional: tuple[Quantity, ...]
    foreign: tuple[Quantity, ...]  # These mark another kind of test.
    example: str
    block_option: str


@dataclass(frozen=True)
class Column:
    quantity: Quantity
    index: int
    heading: str
    unit: str


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Header(Row):
    separator: str

    def columns(self, quantities: tuple[Quantity, ...]) -> list[Column]:
        return [Column(quantity, index, cell, unit)
                for index, cell in enumerate(self.cells)
                for quantity in quantities
                if (unit := quantity.unit_in(cell)) is not None]

    def lacks(self, kind: Kind) -> list[str]:
        return [group[0].name for group in kind.needs
                if not self.columns(group)]


@dataclass(frozen=True)
class Block:
    path: Path
    line: int  # That of the header.
    columns: list[Column]
    rows: list[Row]

    def error(self, text: str, line: int | None = None) -> UserError:
        return UserError(f"{self.path}:{line or self.line}: {text}")


def read_block(path: Path, kind: Kind, choice: int | None,
               warnings: list[str]) -> Block:
    """The file's table of that kind, or the `choice`-th of several."""
    lines = read_lines(path)
    headers = _headers(lines)
    header = _choose(path, headers, kind, choice)
    columns = header.columns(sum(kind.needs, kind.optional))
    rows = _rows(lines, header, headers)
    if rows and not _holds_data(rows[0], columns):
        units = rows.pop(0)
        columns = [_with_unit(column, units) for column in columns]

    data = list(takewhile(lambda row: _holds_data(row, columns), rows))
    block = Block(path, header.line, columns, data)
    _check_shape(block, header)
    if any(_holds_data(row, columns) for row in rows[len(data):]):
        warnings.append(f"{path}:{rows[len(data)].line}: This text ends the "
                        "table, and the numbers below it are left out. Delete "
                        "the text if they belong to the table.")
    return block


def _headers(lines: list[str]) -> list[Header]:
    """A title may name quantities too, but no numbers stand in its columns."""
    def leads_numbers(header: Header) -> bool:
        return any(sum(map(is_number, row.cells)) > 1
                   and (header.separator != " "
                        or len(row.cells) == len(header.cells))
                   for row in _rows(lines, header, named)[:3])

    named = [header for i, line in enumerate(lines, 1)
             if (header := _header(i, line))]
    return list(filter(leads_numbers, named)) or named


def _header(line_number: int, line: str) -> Header | None:
    """The line as a header, if it names two quantities and holds no number."""
    for separator in SEPARATORS:
        cells = split(line.lstrip("#"), separator)
        if len(cells) < 2:
            continue
        if any(map(is_number, cells)):
            return None
        header = Header(line_number, cells, separator)
        if len({column.index for column in header.columns(QUANTITIES)}) > 1:
            if separator != " " or "\t" not in line:
                return header
    return None


def _choose(path: Path, headers: list[Header], kind: Kind,
            choice: int | None) -> Header:
    headers = [header for header in headers if not header.columns(kind.foreign)]
    found = [header for header in headers if not header.lacks(kind)]
    if not found:
        raise _no_table(path, headers, kind)
    if choice is None and len(found) == 1:
        return found[0]
    if choice is not None and choice <= len(found):
        return found[choice - 1]
    starts = ", ".join(f"{i} for line {header.line}"
                       for i, header in enumerate(found, 1))
    raise UserError(f"{path}:{found[-1].line}: Which table is meant? Give "
                    f"{kind.block_option} {starts}.")


def _no_table(path: Path, headers: list[Header], kind: Kind) -> UserError:
    remedy = f"Name the columns in a line above the numbers: {kind.example}"
    for header in headers:
        lacking = header.lacks(kind)
        if len(lacking) < len(kind.needs):
            return UserError(f"{path}:{header.line}: No column is known as "
                             f"{' or '.join(lacking)}. {remedy}")
    names = ", ".join(group[0].name for group in kind.needs)
    return UserError(f"{path}:1: Found no table of {names}. {remedy}")


def _rows(lines: list[str], header: Header, headers: list[Header]) -> list[Row]:
    """The lines up to the next header, but for blank ones and comments."""
    end = min((other.line - 1 for other in headers if other.line > header.line),
              default=len(lines))
    rows = (Row(i, split(line, header.separator))
            for i, line in enumerate(lines[header.line:end], header.line + 1)
            if not line.startswith("#"))
    return [row for row in rows if any(row.cells)]


def _holds_data(row: Row, columns: list[Column]) -> bool:
    first = next(filter(None, row.cells))
    if is_number(first) or all(map(is_missing, row.cells)):
        return True
    # A row may also start with a label, such as the sample's name.
    return (len(row.cells) > columns[-1].index
            and any(is_number(row[column.index]) for column in columns))


def _with_unit(column: Column, units: Row) -> Column:
    """Two units that differ make one that is unknown, and so a message."""
    stated = [column.unit, plain(units[column.index]).strip("[]()")]
    unit = " or ".join(dict.fromkeys(filter(None, stated)))
    return replace(column, unit=unit)


def _check_shape(block: Block, header: Header) -> None:
    if not block.rows:
        raise block.error("No numbers follow this header. Leave at most a row "
                          "of units between it and them.")
    width = len(header.cells)
    for row in block.rows:
        # Spaces cannot show which cell of a short row is the missing one.
        is_short = header.separator[0] == " " and len(row.cells) < width
        if is_short or any(row.cells[width:]):
            raise block.error(
                f"This row has {len(row.cells)} cells, but the header has "
                f"{width}. Separate the cells of both by tabs or semicolons.",
                row.line)
