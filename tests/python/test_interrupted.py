"""What a run leaves after changes, cuts and failed checkpoints is right."""

import resource
import signal
import unittest
from xml.etree import ElementTree

import numpy as np
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOXML import (vtkXMLPUnstructuredGridReader,
                                 vtkXMLUnstructuredGridReader)

from oldroyd_tools import rheology
from paraview_files import list_series
from running import EMPTY_BOX, PAIR, ProgramTest
from test_resume import contents, until


class InterruptedTest(ProgramTest):
    def resume(self, settings, **how):
        return self.simulate(settings, "--resume", name="job", **how)

    def test_relative_viscosity_outlasts_changes_of_the_viscosity(self):
        case = {"Fluid/Model": "Newtonian", "Spheres/Centers": "0, 0, 0",
                "Spheres/Densities": 0, "Time/Step": 0.1}
        for end, viscosity in (0.2, 1), (0.4, 2), (0.4, 7), (0.6, 3):
            run = self.resume(
                case | {"Time/End time": end, "Fluid/Viscosity": viscosity})
        self.assert_close("Einstein", rheology.relative_viscosity(run, None),
                          1 + 2.5 * rheology.volume_fraction(run), 0.005)

    def test_a_refused_stretch_changes_nothing(self):
        case = EMPTY_BOX | {"Fluid/Model": "FENE-P", "Flow/Shear rate": 5}
        directory = self.resume(case).directory
        # As after a kill, the table has a row beyond the checkpoint.
        with (directory / "flow.csv").open("a") as table:
            table.write("1.01" + 12 * ",1" + "\n")
        before = contents(directory)
        run = self.resume(case | {"Fluid/Extensibility": 4}, status=2)
        self.assert_said_once(run, "Fluid/Extensibility")
        self.assertTrue(contents(directory) == before)

    def test_messages_give_times_in_full(self):
        self.resume(EMPTY_BOX | {"Time/End time": 4.000001e-7})
        run = self.resume(EMPTY_BOX | {"Time/End time": 4e-7}, status=2)
        self.assert_said_once(run, "already at t = 4.000001e-07.")

    def test_every_snapshot_file_tells_vtk_its_time(self):
        for spheres in PAIR, {}:
            run = self.simulate(
                spheres | {"Time/End time": 0.0123456789012345,
                           "Output/Field interval": 0.01}, ranks=2)
            times, files = list_series(run, "fields")
            self.assertEqual(times, [0, 0.01, 0.0123456789012345])
            for time, file, surfaces in zip(
                    times, files, list_series(run, "spheres")[1]):
                pieces = [file.parent / piece.get("Source")
                          for piece in ElementTree.parse(file).iter("Piece")]
                for path in file, surfaces, *pieces:
                    reader = (vtkXMLPUnstructuredGridReader() if path == file
                              else vtkXMLUnstructuredGridReader())
                    reader.SetFileName(str(path))
                    reader.Update()
                    self.assertEqual(reader.GetOutputInformation(0).Get(
                        vtkStreamingDemandDrivenPipeline.TIME_STEPS()), (time,))

    def test_checkpoints_in_a_long_path_with_a_colon(self):
        case = {"Output/Directory": "at 12:00/" + 3 * (90 * "x" + "/")}
        self.resume(until(0.02) | case)
        run = self.resume(until(0.04) | case, ranks=2)
        self.assertIn("Resuming at time 0.02", run.log)

    @unittest.skipUnless(hasattr(resource, "prlimit"), "needs Linux")
    def test_a_run_outlasts_checkpoints_that_fail(self):
        run = self.start(PAIR | {"Time/End time": 1e6,
                                 "Output/Checkpoint interval": 1e-6})
        run.let_it_step()
        newest = run.directory / "checkpoint.bin"

        # There is room for the tables, but not for a checkpoint.
        _, most = resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE,
                         (4 * 10**5, most))
        run.let_it_step(2)
        good = newest.read_bytes()
        run.let_it_step(12)
        self.assertTrue(newest.read_bytes() == good)

        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, (most, most))
        run.let_it_step(2).process.send_signal(signal.SIGUSR1)
        self.assert_said_once(run.wait(3), "Warning: The checkpoint at t = ")
        self.assertIn("Checkpoints work again", run.stdout)
        self.assertEqual(np.fromfile(newest, "<f8", 6)[5], run.flow["time"][-1])


if __name__ == "__main__":
    unittest.main()
