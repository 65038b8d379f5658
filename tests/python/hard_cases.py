"""Run the inputs in tests/data/hard-cases, which version 0.1 got wrong."""

import numpy as np

from oldroyd_tools.soak.health import complaints
from running import ROOT, ProgramTest


def time_mean(run, column, start):
    times = np.linspace(start, run.time[-1], 2000)
    return np.interp(times, run.flow["time"], run.flow[column]).mean()


class HardCaseTest(ProgramTest):
    def run_case(self, name, settings=None, *options):
        """It must finish without having had to go back."""
        if "--resume" not in options:
            self.n_files += 1
        directory = self.scratch / f"{name}{self.n_files}"
        settings = {"Output/Directory": directory,
                    "Output/Field interval": "none"} | (settings or {})
        run = self.launch(
            ROOT / f"tests/data/hard-cases/{name}.prm", *options,
            *(word for key, value in settings.items()
              for word in ("--set", f"{key}={value}")),
            directory=directory).wait()
        self.assertNotIn("goes back", run.stderr)
        return run

    def run_healthy(self, name, settings=None):
        run = self.run_case(name, settings)
        self.assertEqual(complaints(run), [])
        return run
