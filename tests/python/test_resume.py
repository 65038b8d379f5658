"""Runs that are stopped, killed or damaged go on as if unbroken."""

import random
import signal
import time
import unittest

from paraview_files import list_series
from running import EMPTY_BOX, PAIR, TIGHT, ProgramTest

ROUND_OFF = 1e-11
ENDLESS = {"Time/End time": 1e6}


def until(end):
    return PAIR | TIGHT | {"Time/End time": end}


def contents(directory):
    return {file: file.read_bytes()
            for file in directory.rglob("*") if file.is_file()}


class ResumeTest(ProgramTest):
    def resume(self, settings, **how):
        return self.simulate(settings, "--resume", name="job", **how)

    def start_endless(self, settings, **how):
        return self.start(settings | ENDLESS, "--resume", name="job",
                          **how).let_it_step()

    def finish_and_compare(self, settings, stopped):
        settings = settings | {"Time/End time": stopped.flow["time"][-1] + 0.3}
        resumed, unbroken = self.resume(settings), self.simulate(settings)
        self.assertIn("Resuming at time", resumed.log)
        self.assert_same(resumed, unbroken, ROUND_OFF)
        self.assertEqual(resumed.summary["status"], "finished")
        self.assertEqual(resumed.summary["steps"], unbroken.summary["steps"])
        return resumed, unbroken

    def test_twice_and_on_other_numbers_of_ranks(self):
        self.assertIn("starts from zero", self.resume(until(0.06)).log)
        self.resume(until(0.12), ranks=3)
        self.assert_same(
            self.resume(until(0.2), ranks=2), self.simulate(until(0.2)), 1e-8)

    def test_wall_time_limit(self):
        for name, case in {
            "Newtonian": {"Fluid/Model": "Newtonian"},
            "published": {"Method/Coupling": "published", "Time/Step": 0.05,
                          "Time/Scheme": "Lie"},
        }.items():
            with self.subTest(name):
                case = PAIR | case | {"Output/Directory": name}
                run = self.resume(
                    case | {"Time/Wall time limit": 0.001}, status=3)
                self.assertEqual(run.summary["status"], "stopped")
                self.assertIn("--resume", run.log)
                self.assert_same(
                    self.resume(case),
                    self.simulate(case | {"Output/Directory": name + "2"}),
                    ROUND_OFF)

    def test_signals(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1):
            run = self.start_endless(PAIR)
            run.process.send_signal(number)
            run.wait(3)
            self.assertEqual(run.summary["status"], "stopped")
            self.assertEqual(run.summary["time"], run.flow["time"][-1])
        self.finish_and_compare(PAIR, run)

    def test_signal_through_mpirun(self):
        run = self.start_endless(PAIR, ranks=2)
        run.process.send_signal(signal.SIGUSR1)
        self.assertEqual(run.wait(3).summary["status"], "stopped")
        self.assertTrue((run.directory / "checkpoint.bin").is_file())

    def test_kill_at_any_moment(self):
        # Most of this run's time goes to writing.
        case = PAIR | {"Output/Checkpoint interval": 0.001,
                       "Output/Field interval": 0.1}
        delays = random.Random(5)
        for _ in range(4):
            run = self.start_endless(case)
            time.sleep(delays.uniform(0, 0.05))
            run.kill()
        resumed, unbroken = self.finish_and_compare(case, run)
        for series in ("fields", "spheres"):
            times, files = list_series(resumed, series)
            self.assertEqual(times, list_series(unbroken, series)[0])
            self.assertTrue(all(file.is_file() for file in files))

    def test_a_running_job_locks_its_directory(self):
        first = self.start_endless(EMPTY_BOX)
        second = self.simulate(EMPTY_BOX, name="job", status=2)
        self.assert_said_once(second, "another run")
        first.let_it_step().kill()
        self.simulate(EMPTY_BOX, name="job")

    def test_damaged_checkpoints(self):
        def damage():
            with (self.scratch / "output/job/checkpoint.bin").open("r+b") as f:
                f.seek(-1000, 2)
                f.write(b"damage")

        self.resume(until(0.06))
        damage()
        self.assert_said_once(self.resume(until(0.2), status=2), "damaged")

        self.simulate(until(0.06), name="job")
        self.resume(until(0.12))
        damage()
        run = self.resume(until(0.2))
        self.assert_said_once(run, "damaged")
        self.assertIn("Resuming at time 0.06", run.log)
        self.assert_same(run, self.simulate(until(0.2)), ROUND_OFF)

    def test_changed_parameters_act_and_are_recorded(self):
        self.resume(EMPTY_BOX)
        changes = {"Fluid/Relaxation time": 0.25, "Fluid/Viscosity": 3,
                   "Flow/Shear rate": 2, "Time/End time": 5}
        run = self.resume(EMPTY_BOX | changes)
        saved = (run.directory / "parameters.prm").read_text()
        for key, value in changes.items():
            self.assertIn(f"Changed: {key}", run.log)
            self.assertIn(f"# Changed at time 1: {key}", saved)
            self.assertEqual(float(run.settings[key]), value)
        self.assert_close("strain", run.flow["strain"][-1], 1 + 2 * 4, 1e-10)
        self.assert_close("stress", run.flow["shear_stress"][-1], 3 * 2, 0.005)

    def test_extensibility_below_the_stretch(self):
        case = EMPTY_BOX | {"Fluid/Model": "FENE-P", "Flow/Shear rate": 5}
        first = self.resume(case)
        files = [first.directory / name
                 for name in ("flow.csv", "checkpoint.bin")]
        before = [file.read_bytes() for file in files]
        stretch = first.flow["max_trace"][-1]

        case |= {"Time/End time": 1.1}
        self.assert_said_once(
            self.resume(case | {"Fluid/Extensibility": stretch - 1}, status=2),
            "Fluid/Extensibility: the checkpoint")
        self.assertTrue([file.read_bytes() for file in files] == before)
        self.resume(case | {"Fluid/Extensibility": 2 * stretch})

    def test_refused_and_needless_resumes_change_no_result(self):
        directory = self.resume(until(0.04)).directory
        before = contents(directory)
        for key, value in {"Domain/Cells across the gap": 20,
                           "Fluid/Model": "PTT", "Spheres/Radii": 0.15}.items():
            run = self.resume(until(0.2) | {key: value}, status=2)
            self.assert_said_once(run, f"{key}:")
            self.assertTrue(contents(directory) == before, key)

        self.assertEqual(self.resume(until(0.04)).summary["status"], "finished")
        for table in (directory / "flow.csv", directory / "spheres.csv"):
            self.assertEqual(table.read_bytes(), before[table])


if __name__ == "__main__":
    unittest.main()
