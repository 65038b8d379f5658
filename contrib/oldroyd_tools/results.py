"""Read an output directory, even while the program is writing to it."""

import json
import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .channel import Channel, numbers_in
from .launch import UserError

Array = NDArray[np.float64]
Table = dict[str, Array]

SAVED_MARK = b"# Saved by oldroyd_spheres"


def read_table(path: Path) -> Table:
    """The columns of a CSV file by name, without a half-written last row."""
    lines = path.read_text(errors="replace").split("\n")[:-1]
    if not lines:
        raise UserError(f"{path} is empty.")
    names = lines[0].strip().split(",")
    if lines[-1].strip().rstrip(",").count(",") < lines[0].count(","):
        lines = lines[:-1] or lines  # An editor has ended the cut row.
    if len(lines) == 1:
        return {name: np.empty(0) for name in names}
    try:
        rows = np.loadtxt(lines[1:], delimiter=",", ndmin=2)
    except ValueError as error:
        raise UserError(f"{path} is damaged: {error}") from error
    return dict(zip(names, rows.T))


def read_settings(path: Path) -> dict[str, str]:
    """Each "Section/Key" of a parameters.prm with its value."""
    text = re.sub(r"\\\n\s*", "", path.read_text(errors="replace"))
    settings = {}
    section = ""
    for line in text.splitlines():
        word, _, rest = line.partition("#")[0].strip().partition(" ")
        if word == "subsection":
            section = rest.strip()
        elif word == "set":
            key, _, value = rest.partition("=")
            settings[f"{section}/{key.strip()}"] = value.strip()
    return settings


def settings_text(settings: Mapping[str, str]) -> str:
    """The lines of a parameter file that gives each "Section/Key" its value."""
    return "".join(f"set {key} = {value}\n" for key, value in settings.items())


class Change(NamedTuple):
    """A setting that a resumed run changed, for the rows after `time`."""

    time: float
    key: str
    before: str
    after: str


def read_changes(path: Path) -> list[Change]:
    """Those that a parameters.prm lists at its top, oldest first."""
    found = re.findall(r"^# Changed at time (\S+): (.+?): (.*) -> (.*)$",
                       path.read_text(errors="replace"), re.MULTILINE)
    return [Change(float(time), *rest) for time, *rest in found]


class Results:
    """What one run has written. Each file is read once, when first needed."""

    def __init__(self, directory: Path) -> None:
        if not (directory / "flow.csv").is_file():
            raise UserError(
                f"{directory} has no flow.csv. Give the output directory of a "
                "run, such as output/two_spheres.")
        self.directory = directory

    @property
    def parameter_file(self) -> Path:
        usual = self.directory / "parameters.prm"
        # The program writes this one if the usual name is taken by the user.
        spare = self.directory / "parameters.saved.prm"
        taken = spare.is_file() and not (
            usual.is_file() and usual.read_bytes().startswith(SAVED_MARK))
        return spare if taken else usual

    @cached_property
    def settings(self) -> dict[str, str]:
        """The latest ones. Earlier rows may have had others: see history()."""
        return read_settings(self.parameter_file)

    @cached_property
    def changes(self) -> list[Change]:
        """Those of the fluid and of the flow that act after the start."""
        return [change for change in read_changes(self.parameter_file)
                if change.key.startswith(("Fluid/", "Flow/"))
                and not change.key.startswith("Fluid/Initial ")]

    def history(self, key: str) -> NDArray[np.str_]:
        """A setting of the fluid or of the flow, at each row of flow.csv."""
        changes = [change for change in self.changes if change.key == key]
        values = [change.before for change in changes] + [self.settings[key]]
        return np.array(values)[np.searchsorted(
            [change.time for change in changes], self.flow["time"])]

    @property
    def last_change(self) -> float:
        """The time after which all rows share their fluid and flow, or 0."""
        return max((change.time for change in self.changes
                    if change.time < self.flow["time"][-1]), default=0.0)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json, or nothing if it is not there yet."""
        try:
            return json.loads((self.directory / "summary.json").read_bytes())
        except (FileNotFoundError, ValueError):
            return {}

    @property
    def warnings(self) -> list[str]:
        """What the program has warned of. Version 0.1 kept no such list."""
        return self.summary.get("warnings", [])

    @property
    def failure(self) -> str | None:
        """The program's message, if the run has failed."""
        if self.summary.get("status") != "failed":
            return None
        return self.summary.get("message", "It gave no reason.")

    @cached_property
    def flow(self) -> Table:
        table = read_table(self.directory / "flow.csv")
        if table["time"].size == 0:
            raise UserError(f"{self.directory} holds no time step yet.")
        return table

    @cached_property
    def spheres(self) -> Table:
        """The whole steps of spheres.csv, by column and [step, sphere]."""
        table = read_table(self.directory / "spheres.csv")
        time, sphere = table["time"], table["sphere"]
        numbers = np.arange(self.sphere_count)

        # A table that was cut and then resumed may hold a part of a step.
        starts = np.flatnonzero(sphere == 0)
        rows = starts[starts + numbers.size <= time.size, np.newaxis] + numbers
        rows = rows[((sphere[rows] == numbers)
                     & (time[rows] == time[rows[:, :1]])).all(1)]
        if numbers.size and not rows.size:
            raise UserError(f"{self.directory} holds no time step yet.")
        return {name: column[rows] for name, column in table.items()}

    @cached_property
    def obstacles(self) -> Table:
        """The whole steps of obstacles.csv, by column and [step, cylinder]."""
        count = len(self.channel.cylinders)
        table = read_table(self.directory / "obstacles.csv")
        return {name: column[:column.size // count * count].reshape(-1, count)
                for name, column in table.items()}

    @cached_property
    def profiles(self) -> Table:
        """The whole profiles of profiles.csv, by column and [time, plane].

        A run without an Output/Profile interval has none.
        """
        file = self.directory / "profiles.csv"
        table = read_table(file) if file.is_file() else {"z": np.empty(0)}
        if not (count := np.unique(table["z"]).size):
            return {}
        return {name: column[:column.size // count * count].reshape(-1, count)
                for name, column in table.items()}

    @property
    def has_set_stress(self) -> bool:
        """Whether the walls' stress is given, and their rate follows."""
        return self.settings.get("Flow/Shear stress", "none") != "none"

    @property
    def is_pumped(self) -> bool:
        """Whether a pressure gradient has driven the flow at any time."""
        return bool("pressure_gradient" in self.flow
                    or (self.history("Flow/Pressure gradient") != "0").any())

    @cached_property
    def channel(self) -> Channel:
        return Channel.of(self.settings)

    def vectors(self, prefix: str = "") -> Array:
        """Centers, or with "v" or "w" velocities, by [step, sphere, axis]."""
        return np.stack([self.spheres[prefix + axis] for axis in "xyz"], -1)

    def numbers(self, key: str) -> Array:
        """The numbers in a setting, in one flat list."""
        return numbers_in(self.settings[key])

    @property
    def time(self) -> Array:
        """The times of the rows of `spheres`."""
        return self.spheres["time"][:, 0]

    def step_at(self, time: float) -> int:
        """The row of `spheres` that is nearest to a time."""
        return int(abs(self.time - time).argmin())

    @property
    def sphere_count(self) -> int:
        return self.numbers("Spheres/Centers").size // 3

    @property
    def has_ellipsoids(self) -> bool:
        return bool(self.settings.get("Spheres/Semi-axes"))

    @property
    def semi_axes(self) -> Array:
        """By [sphere, the body's own axis]."""
        if self.has_ellipsoids:
            return np.resize(self.numbers("Spheres/Semi-axes"),
                             (self.sphere_count, 3))
        return np.outer(self.radii, [1, 1, 1])

    @property
    def radii(self) -> Array:
        """For an ellipsoid, that of the sphere with its volume."""
        if self.has_ellipsoids:
            return np.cbrt(self.semi_axes.prod(1))
        return np.resize(self.numbers("Spheres/Radii"), self.sphere_count)

    @property
    def size(self) -> Array:
        return self.numbers("Domain/Size")

    @property
    def cell_size(self) -> float:
        return self.size[2] / self.numbers("Domain/Cells across the gap")[0]
