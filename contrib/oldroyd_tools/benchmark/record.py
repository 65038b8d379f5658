"""The content of benchmark.json: each part with the floor beside it."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from ..cases import write_text
from .timing import Timing


@dataclass(frozen=True)
class Part:
    hardware: str
    version: str
    floors: list[float]  # Seconds, before the part and after each of its runs.
    runs: dict[str, Timing]

    @property
    def floor(self) -> float:
        """The least, so that a busy moment cannot flatter the program."""
        return min(self.floors)


def read_parts(path: Path) -> dict[str, Part]:
    parts = {}
    content = json.loads(path.read_bytes()) if path.is_file() else {}
    for name, entry in content.items():
        runs = {key: Timing(**run) for key, run in entry.pop("runs").items()}
        parts[name] = Part(runs=runs, **entry)
    return parts


def write_part(path: Path, name: str, part: Part) -> None:
    parts = read_parts(path) | {name: part}
    write_text(path, json.dumps({key: asdict(value) for key, value
                                 in parts.items()}, indent=1) + "\n")
