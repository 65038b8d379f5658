"""The runs of a measurement, before any is done."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from ..cases import RESUMABLE_KEYS, Case, write_text
from ..channel import Channel
from ..convergence.inputs import Overview, beside, check, resolve
from ..launch import UserError
from ..results import settings_text
from ..sweep import name_for
from .fluid import END_STRAIN, END_TIME, RATE, STRESS, Pilot, run_pilot

__all__ = ["FRACTION", "RATE", "STRESS", "Plan", "Request", "Sample",
           "make_plan"]

FRACTION, SEED = "Spheres/Random volume fraction", "Spheres/Random seed"
ALTERNATIVES = (RATE, STRESS), (END_TIME, END_STRAIN)  # One of each is set.

# The strain between rows, unless the input has an interval of its own.
SAMPLING = {"Output/Profile interval": 0.1, "Output/Table interval": 0.25}
FEWEST_PROFILES = 100

Settings = dict[str, str]


@dataclass(frozen=True)
class Request:
    """What to vary. An empty list leaves the input's own value."""

    control: str = RATE  # Or STRESS.
    values: Sequence[str] = ()
    fractions: Sequence[str] = ()
    seeds: Sequence[str] = ()
    strain: float | None = None


@dataclass(frozen=True)
class Sample:
    """One run. Those of one `point` differ only in their seed."""

    point: Settings
    seed: str
    settings: Settings  # All, with the bodies placed.
    overview: Overview
    pilot: Pilot
    case: Case


@dataclass(frozen=True)
class Plan:
    samples: list[Sample]
    output: Path

    def write_inputs(self) -> None:
        """What may change on resuming is left out, as a new file starts over.
        """
        for sample in self.samples:
            write_text(sample.case.file, settings_text({
                key: value for key, value in sample.settings.items()
                if key not in sample.case.settings}))


def make_plan(file: Path, assignments: Sequence[str], request: Request,
              output: Path | None = None, ranks: int = 1) -> Plan:
    """Place the bodies and try the forcing. This leaves no file behind."""
    assignments, chosen = _take_alternatives(assignments)
    if request.strain:
        chosen = _replace(chosen, {END_STRAIN: f"{request.strain:.15g}"})
    forcings = [{request.control: value} for value in request.values] or [{}]

    samples: list[Sample] = []
    pilots: dict[str, Pilot] = {}
    for fraction in request.fractions or [""]:
        own = {FRACTION: fraction} if fraction else {}
        changes = [*assignments, *(f"{FRACTION}={f}" for f in own.values())]
        overview = check(file, changes, ranks)
        if overview.refusal:
            raise UserError(overview.refusal)
        output = output or beside(overview.directory, "rheometer")
        placed = _place(file, changes, request.seeds, ranks)
        if len(request.fractions) < 2:
            _require_random(placed, request.seeds)

        for forcing, (seed, resolved) in product(forcings, placed.items()):
            settings = _replace(resolved, chosen | forcing)
            _require_sheared_slit(settings)
            control = STRESS if STRESS in settings else RATE
            if (value := settings[control]) not in pilots:
                pilots[value] = run_pilot(settings)
            point = {control: value, **own}
            name = name_for(point | {SEED: seed})
            case = Case((output / "inputs" / f"{name}.prm").absolute(), {},
                        output / name, memory=overview.memory)
            case.settings = _resumable(settings) | _sampling(
                settings, pilots[value], case)
            samples.append(Sample(point, seed, settings, overview,
                                  pilots[value], case))

    assert output
    if output.is_file() or (output / "flow.csv").exists():
        raise UserError(f"{output} is a file, or the directory of a run. Name "
                        "another directory with --output.")
    return Plan(samples, output)


def _take_alternatives(
        assignments: Sequence[str]) -> tuple[list[str], Settings]:
    """The other assignments, and those that replace a key of the file."""
    def plain(key: str) -> str:
        return re.sub(r"[\s_-]", "", key).lower()

    keys = {plain(key): key for pair in ALTERNATIVES for key in pair}
    others: list[str] = []
    chosen: Settings = {}
    for assignment in assignments:
        key, _, value = assignment.partition("=")
        if plain(key) in keys and value.strip().lower() != "none":
            chosen = _replace(chosen, {keys[plain(key)]: value.strip()})
        else:
            others.append(assignment)
    return others, chosen


def _replace(settings: Settings, changes: Settings) -> Settings:
    """The settings with the changes, and with one of any two ALTERNATIVES."""
    result = dict(settings)
    for usual, other in ALTERNATIVES:
        result.pop(usual if result.get(other, "none") != "none" else other, "")
        for key in filter({usual, other}.__contains__, changes):
            result.pop(usual, "")
            result.pop(other, "")
            result[key] = changes[key]
    return result


def _place(file: Path, changes: list[str], seeds: Sequence[str],
           ranks: int) -> dict[str, Settings]:
    """All settings by seed, without any seed that repeats another's bodies."""
    placed: dict[str, Settings] = {}
    for extra in [[f"{SEED}={seed}"] for seed in seeds] or [[]]:
        settings = resolve(file, changes + extra, ranks)
        if all(settings != other | {SEED: settings[SEED]}
               for other in placed.values()):
            placed[settings[SEED]] = settings
    return placed


def _require_random(placed: dict[str, Settings], seeds: Sequence[str]) -> None:
    if len(placed) == 1 < len(seeds):
        raise UserError("--seeds: the input has no random bodies, so all seeds "
                        "give the same run. Add --fractions.")


def _require_sheared_slit(settings: Settings) -> None:
    channel = Channel.of(settings)
    faults = {"Domain/Cross-section": channel.is_duct,
              "Domain/Cylinders": channel.cylinders.size > 0,
              "Flow/Flow rate": settings["Flow/Flow rate"] != "none",
              "Flow/Pressure gradient":
                  settings["Flow/Pressure gradient"] != "0"}
    if keys := [key for key in faults if faults[key]]:
        raise UserError(
            "A rheometer shears its sample between two plain walls, and by "
            f"them alone. Remove {' and '.join(keys)}, or use the sweep "
            "command, which gives the steady means of any flow.")


def _resumable(settings: Settings) -> Settings:
    return {key: value for key, value in settings.items()
            if key.lower() in RESUMABLE_KEYS}


def _sampling(settings: Settings, pilot: Pilot, case: Case) -> Settings:
    """The intervals to add. A run that is continued keeps those that it had."""
    if not settings["Spheres/Centers"]:
        return {}
    record = case.read_record()
    earlier = record.settings if record else {}
    per_strain = pilot.duration / max(pilot.strain, FEWEST_PROFILES / 10)
    return {key: earlier.get(key, f"{strain * per_strain:.3g}")
            for key, strain in SAMPLING.items()
            if settings[key] in ("0", "none")}
