"""The columns of a test as numbers in SI units. Nothing is guessed."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..results import Array
from .blocks import Block
from .cells import (DECIMAL_MARKS, Row, is_filled, is_missing, is_number,
                    number, rounding)
from .header import Column
from .quantities import OPTIONS, Quantity, factor, plain
from .table import INVALID

# Two columns of one quantity may differ by this, beyond their last digits.
DISAGREEMENT = 0.1
# No measurement in SI units lies beyond this or its inverse.
LARGEST = 1e30


@dataclass(frozen=True)
class Hints:
    """What the user has said about the files."""

    units: dict[str, str] = field(default_factory=dict)  # By key of OPTIONS.
    decimal: str | None = None  # A key of DECIMAL_MARKS.


class Values:
    def __init__(self, block: Block, hints: Hints) -> None:
        self.block = block
        self.error = block.table.error
        self.hints = hints
        self.is_valid = np.array([_is_valid(row, block) for row in block.rows])
        self.lines = np.array([row.line for row in block.rows])
        self.mark = _decimal_mark(block, hints.decimal)
        self.used: list[str] = []  # The columns read so far, with their units.

    def has(self, quantity: Quantity) -> bool:
        return bool(self._columns(quantity))

    def read(self, *quantities: Quantity) -> Array:
        """NaN where a cell is missing or not positive."""
        first, *others = (self._convert(column, unit) for column, unit
                          in self._with_units(self._columns(*quantities)))
        for other in others:
            self.require_agreement(first, other, quantities,
                                   f"The columns of {quantities[0].name}")
        return first

    def rounding(self, *quantities: Quantity) -> Array:
        """Each row's relative error from the last digits of these columns."""
        columns = self._columns(*quantities)
        return np.array([sum(rounding(row[column.index]) for column in columns)
                         for row in self.block.rows])

    def require_agreement(self, first: Array, second: Array,
                          quantities: tuple[Quantity, ...], what: str) -> None:
        differing = self.lines[abs(np.log(first / second))
                               > DISAGREEMENT + self.rounding(*quantities)]
        if differing.size:
            raise self.error(f"{what} disagree. Mend their units, or keep only "
                             "one of them.", differing[0])

    def doubts(self, columns: dict[str, Array]) -> Iterator[str]:
        """About columns that were read, of which the first is swept."""
        source = self.block.table.source
        if not self.is_valid.all():
            yield (f"{source}:{_listed(self.lines[~self.is_valid])}: Left out "
                   "what is marked as invalid.")
        for name, column in columns.items():
            if (gaps := self.lines[np.isnan(column) & self.is_valid]).size:
                yield (f"{source}:{_listed(gaps)}: Left out {name}, which is "
                       "missing or not positive.")
        x_name, x = next(iter(columns.items()))
        x = x[np.isfinite(x)]
        # A step back to a neighbor is jitter, or a master curve's overlap.
        if ((x > 1.5 * np.minimum.accumulate(x)).any()
                and (1.5 * x < np.maximum.accumulate(x)).any()):
            yield (f"{source}:{self.block.line}: The {x_name} goes both up and "
                   "down. If these are several samples or temperatures, keep "
                   "one: all are fitted as one fluid.")

    def _columns(self, *quantities: Quantity) -> list[Column]:
        """Those that this test has filled."""
        return [column for column in self.block.columns
                if column.quantity in quantities
                and any(is_filled(row[column.index])
                        for row in self.block.rows)]

    def _with_units(self, columns: list[Column]) -> list[tuple[Column, str]]:
        """The columns whose unit is clear, or else with the user's unit."""
        column = columns[0]
        option, units = column.quantity.option, OPTIONS[column.quantity.option]
        given = self.hints.units.get(option)
        clear = [(column, column.unit) for column in columns
                 if factor(column.unit, column.quantity.units)]
        if not clear and given:
            return [(column, given) for column in columns]
        if not clear:
            raise self.error(_ask_for_unit(column))
        if given and all(factor(unit, column.quantity.units)
                         != factor(given, units) for column, unit in clear):
            raise self.error(
                f'"{clear[0][0].heading}" is in {clear[0][1]}, but --{option}-'
                f"unit says {given}. Drop the option, or mend the file.")
        return clear

    def _convert(self, column: Column, unit: str) -> Array:
        self.used.append(f'"{plain(column.heading)}" in {unit}')
        units = OPTIONS[column.quantity.option] | column.quantity.units
        values = np.array([number(row[column.index], self.mark)
                           for row in self.block.rows], dtype=float)
        values[(values < 1 / LARGEST) | (values > LARGEST)
               | ~self.is_valid] = np.nan
        return values * np.float64(factor(unit, units))


def _is_valid(row: Row, block: Block) -> bool:
    """A mark in place of a value is about that value alone."""
    own = {column.index for column in block.columns}
    return not any(INVALID.search(cell) for i, cell in enumerate(row.cells)
                   if not (i in own and is_missing(cell)))


def _listed(lines: Array) -> str:
    more = f" and {lines.size - 8} more" if lines.size > 8 else ""
    return ", ".join(map(str, lines[:8])) + more


def _ask_for_unit(column: Column) -> str:
    option = column.quantity.option
    problem = (f'is in "{column.unit}", which is ambiguous or unknown'
               if column.unit else "has no unit")
    choices = "Hz, rad/s" if option == "frequency" else ", ".join(
        OPTIONS[option])
    return (f'"{column.heading}" {problem}. Give --{option}-unit with one of '
            f"{choices}.")


def _decimal_mark(block: Block, given: str | None) -> str:
    """The mark with which all cells are numbers, and can mean only those."""
    error = block.table.error
    cells = [(row.line, row[column.index]) for row in block.rows
             if _is_valid(row, block)
             for column in block.columns if not is_missing(row[column.index])]
    marks = [DECIMAL_MARKS[given]] if given else [*DECIMAL_MARKS.values()]
    for line, cell in cells:
        if not is_number(cell):
            raise error(f'"{cell}" is not a number. Mend the cell, or empty '
                        "it.", line)
        marks = [mark for mark in marks if number(cell, mark) is not None]
        if not marks:
            source = f"--decimal {given}" if given else "the cells before it"
            raise error(f'The decimal mark of "{cell}" conflicts with '
                        f"{source}. Use one mark throughout.", line)
    for line, cell in cells:
        if number(cell, marks[0]) != number(cell, marks[-1]):
            raise error(
                f'"{cell}" may have a decimal mark or a thousands separator. '
                "Give --decimal point or --decimal comma.", line)
    return marks[0]
