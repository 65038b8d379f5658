"""Tools that start oldroyd_spheres and read its output. They simulate nothing.

Each command of contrib/ names its module here. For scripts, there is load().
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .arrays import Run


def load(directory: str | PathLike[str], time: float | None = None,
         fields: str | Sequence[str] | None = None) -> "Run":
    """A run's tables and one snapshot of its fields, as NumPy arrays.

    The snapshot is that nearest to `time`, or else the last. `fields` names
    the arrays to read from it: all by default, and none if it is empty.

        run = load("output/two_spheres")
        run.flow["shear_stress"]    # by [step]
        run.spheres["wy"]           # by [step, sphere]
        run.fields["velocity"]      # by [x, y, z, axis], at run.x, run.y, run.z

    doc/pictures.md lists the rest.
    """
    # A command imports this package before it has found a Python with NumPy.
    from .arrays import read_run
    return read_run(Path(directory), time,
                    [fields] if isinstance(fields, str) else fields)
