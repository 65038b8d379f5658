"""Time the program on the paper's two-sphere case, at Wi = 1 and D = 0.5.

Times are given in floors: what one core needs to transform the velocity forth
and back and to copy nine fields, measured before and after each run. Each part
replaces its entry in doc/results/benchmark.json, from which the tables of
doc/performance.md and doc/results/benchmark.md are made. Keep the machine idle
meanwhile.
"""

import argparse
import re
import shutil
import tempfile
from pathlib import Path

from ..cases import Case
from ..launch import UserError
from ..machine import ROOT
from ..results import Results
from ..study_options import parse_study_options, parser_listing
from .floor import Floor, describe_hardware
from .page import Tables, redraw
from .parts import PARTS, Run
from .record import Part, read_parts, write_part
from .timing import brief, time_case

CELLS, QUICK_CELLS = 48, 24  # Across a gap of 1.
QUICK_SHORTENING = 20


def parse_arguments() -> argparse.Namespace:
    parser = parser_listing(__doc__, "parts", PARTS)
    parser.add_argument("names", nargs="*", metavar="PART",
                        help="default: all but the baseline")
    return parse_study_options(
        parser, "benchmark", PARTS,
        quick="short runs on a coarse grid, to try the command")


class Bench:
    def __init__(self, scratch: Path, logs: Path, quick: bool) -> None:
        self.scratch, self.logs = scratch, logs
        self.cells = QUICK_CELLS if quick else CELLS
        self.shortening = QUICK_SHORTENING if quick else 1
        self.floor = Floor(scratch, self.cells)

    def measure(self, runs: dict[str, Run]) -> Part:
        floors, timings, version = [brief(self.floor.seconds())], {}, ""
        for name, run in runs.items():
            print(f"{name}: ", end="", flush=True)
            # A fixed step is taken only a few times anyway.
            scale = 1 if "Time/Step" in run.settings else self.shortening
            case = self._case(name, run, run.end / scale)
            timing = timings[name] = time_case(case, run.ranks,
                                               run.start / scale)
            version = Results(case.directory).summary["version"]
            shutil.copy(case.log, self.logs / f"{case.name}.txt")
            shutil.rmtree(case.directory)

            floors.append(brief(self.floor.seconds()))
            print(f"{timing.seconds_per_step:.3g} s and "
                  f"{timing.iterations:.1f} iterations a step, set-up "
                  f"{timing.seconds_setup:.3g} s, floor "
                  f"{1000 * floors[-1]:.3g} ms", flush=True)
        return Part(describe_hardware(), version, floors, timings)

    def _case(self, name: str, run: Run, end: float) -> Case:
        size = str(run.settings.get("Domain/Size", "3, 2, 1"))
        cells = round(self.cells * float(size.split(",")[2]))
        settings = {"Domain/Cells across the gap": cells} | run.settings | {
            "Time/End time": end, "Output/Field interval": "none",
            "Output/Checkpoint interval": 0}
        return Case(ROOT / "prm/two_spheres.prm",
                    {key: str(value) for key, value in settings.items()},
                    self.scratch / re.sub("[',]", "", name).replace(" ", "-"))


def main() -> int:
    options = parse_arguments()
    output, documents = options.output, options.documents
    record = documents / "results/benchmark.json"

    status = 0
    if not options.redraw:
        output.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=output.absolute()) as scratch:
            bench = Bench(Path(scratch), output, options.quick)
            for name in options.names or [name for name in PARTS
                                          if name != "baseline"]:
                try:
                    write_part(record, name, bench.measure(PARTS[name]()))
                except UserError as error:
                    print(error, flush=True)
                    status = 1
    tables = Tables(read_parts(record))
    print(tables.targets())
    redraw(tables, documents)
    return status
