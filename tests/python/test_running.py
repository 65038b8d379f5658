"""The tests' own way of running a program tells a slow run from a hung one."""

import sys
import unittest
from unittest import mock

import running
from running import ProgramTest, Run, mpirun

# It writes a row every 0.05 s for 3 s, and advances the time by its argument.
STEPPER = """
import sys, time
with open("flow.csv", "w", buffering=1) as table:
    print("time,step_size", file=table)
    for step in range(60):
        print(f"{1 + step * float(sys.argv[1])},0", file=table)
        time.sleep(0.05)
"""

# It prints how often it has slept, as opposed to being preempted.
YIELDER = """
import os, resource
before = resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw
for _ in range(100):
    os.sched_yield()
print(resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw - before)
"""


class RunningTest(ProgramTest):
    def run_python(self, *arguments, launcher=()):
        run = Run([*launcher, sys.executable, "-c", *arguments], self.scratch,
                  self.scratch)
        self.addCleanup(run.close)
        return run.wait()

    @mock.patch.object(running, "PATIENCE", 2)
    def test_a_run_that_advances_may_take_any_time(self):
        self.run_python(STEPPER, "0.1")

    @mock.patch.object(running, "PATIENCE", 0.5)
    def test_a_run_whose_time_stands_still_is_hung(self):
        with self.assertRaisesRegex(AssertionError, "no progress"):
            self.run_python(STEPPER, "1e-141")

    def test_a_waiting_rank_sleeps(self):
        run = self.run_python(YIELDER, launcher=mpirun(1))
        self.assertGreater(int(run.stdout), 50)


if __name__ == "__main__":
    unittest.main()
