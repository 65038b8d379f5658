"""One run among many, and the record that lets it be skipped or resumed."""

import hashlib
import itertools
import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .classifier import Outcome, Verdict, classify
from .launch import UserError
from .results import Results

# A run can go on from its checkpoint when only these have changed.
RESUMABLE_KEYS = {"time/end time", "time/end strain", "time/wall time limit",
                  "output/checkpoint interval"}


def write_text(path: Path, text: str) -> None:
    """Write a file so that an interruption leaves its old content."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


@dataclass
class Record:
    """The content of case.json, which lies beside a run's results."""

    file_digest: str
    settings: dict[str, str]
    finished: bool = False
    core_seconds: float = 0.0  # Over all sittings.

    def can_continue_as(self, other: "Record") -> bool:
        changed = self.settings.items() ^ other.settings.items()
        return (self.file_digest == other.file_digest
                and all(key.lower() in RESUMABLE_KEYS for key, _ in changed))


@dataclass
class Case:
    """A parameter file with some settings changed, and where to run it."""

    file: Path
    settings: dict[str, str]
    directory: Path
    stop_on: frozenset[Outcome] = field(default_factory=frozenset)
    memory: float = 0.0  # An estimate in bytes, or 0 if there is none.

    @property
    def name(self) -> str:
        return self.directory.name

    @property
    def log(self) -> Path:
        return self.directory / "log.txt"

    def arguments(self) -> list[str]:
        """The program's arguments. Without a checkpoint, it starts from 0."""
        settings = {**self.settings, "Output/Directory": str(self.directory)}
        arguments = [str(self.file), "--resume"]
        for key, value in settings.items():
            arguments += ["--set", f"{key}={value}"]
        return arguments

    def quote_log(self, count: int) -> str:
        """The log's last lines, each indented on a new line."""
        lines = self.log.read_text(errors="replace").strip().splitlines()
        return "".join(f"\n    {line}" for line in lines[-count:])

    def read_record(self) -> Record | None:
        try:
            text = (self.directory / "case.json").read_bytes()
            return Record(**json.loads(text))
        except (FileNotFoundError, ValueError, TypeError):
            return None

    def write_record(self, record: Record) -> None:
        write_text(self.directory / "case.json",
                   json.dumps(asdict(record), indent=2) + "\n")

    def prepare(self) -> Record:
        """Make the directory ready, moving aside results of other settings."""
        record = Record(self._file_digest(), self.settings)
        old = self.read_record()
        if old and old.can_continue_as(record):
            record.core_seconds = old.core_seconds
            record.finished = old.finished and old.settings == self.settings
        elif (self.directory / "flow.csv").exists():
            names = (self.directory.with_name(f"{self.name}.previous-{number}")
                     for number in itertools.count(1))
            aside = next(name for name in names if not name.exists())
            self.directory.rename(aside)
            print(f"{self.name}: the input has changed, so the old results "
                  f"are now in {aside}")
        self.write_record(record)
        return record

    def verdict(self) -> Verdict | None:
        """The verdict so far, if there are results for two spheres."""
        try:
            results = Results(self.directory)
            return classify(results) if results.sphere_count == 2 else None
        except (UserError, FileNotFoundError, KeyError):
            return None  # The program has yet to write them.

    def is_settled(self) -> bool:
        """Whether the run may stop, as it is decided or can no longer be."""
        verdict = self.verdict() if self.stop_on else None
        return verdict is not None and (verdict.outcome in self.stop_on
                                        or not verdict.trusted)

    def _file_digest(self) -> str:
        """A hash that comments and indentation do not change."""
        content = self.file.read_bytes()
        # In UTF-16, a byte that looks like "#" may be half of another sign.
        if b"\0" not in content:
            content = re.sub(rb"(?<!\\)#[^\r\n]*", b"", content)
        return hashlib.sha256(b" ".join(content.split())).hexdigest()
