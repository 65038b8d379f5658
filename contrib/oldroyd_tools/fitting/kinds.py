"""The two kinds of test that a fit reads."""

from dataclasses import dataclass

from .header import Column
from .quantities import (ANGULAR_FREQUENCY, FREQUENCY, LOSS, N1, RATE, STORAGE,
                         STRESS, VISCOSITY, Quantity)

FEWEST_POINTS = 3


@dataclass(frozen=True)
class Kind:
    name: str
    # One quantity of each group. The first is the one that is swept.
    needs: tuple[tuple[Quantity, ...], ...]
    argument: str
    block_option: str
    columns_option: str
    example: str
    optional: tuple[Quantity, ...] = ()
    foreign: tuple[Quantity, ...] = ()  # These mark the rows of another kind.
    foreign_note: str = ""

    def uses(self, column: Column) -> bool:
        return column.quantity in sum(self.needs, self.optional)

    def lacks(self, columns: list[Column]) -> list[str]:
        return [group[0].name for group in self.needs
                if not any(column.quantity in group for column in columns)]


SWEEP = Kind(
    "frequency sweep", ((FREQUENCY, ANGULAR_FREQUENCY), (STORAGE,), (LOSS,)),
    "without --flow-curve", "--block", "--columns",
    "omega [rad/s], G' [Pa], G'' [Pa]")
FLOW = Kind(
    "flow curve", ((RATE,), (VISCOSITY, STRESS)),
    "after --flow-curve", "--flow-block", "--flow-columns",
    "Shear rate [1/s], Viscosity [Pa s]", optional=(N1,), foreign=(LOSS,),
    foreign_note="Rows that have G'' are left out of the flow curve, as their "
    "rate and stress are amplitudes. If two tests stand side by side, put an "
    "empty column between them.")
KINDS = SWEEP, FLOW
