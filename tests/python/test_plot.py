"""contrib/plot, on constructed output directories."""

import re
import shutil
import unittest

import numpy as np
from PIL import Image
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOParallelXML import vtkXMLPUnstructuredGridWriter

from constructed import ROOT, ToolTest, pair, toy_encounter, write_run
from oldroyd_tools import rheology
from oldroyd_tools.fields import list_fields, read_stress_trace
from oldroyd_tools.results import Results

TIME = np.linspace(0, 10, 101)


def still(centers, time=TIME):
    return np.tile(np.reshape(centers, (1, -1, 3)), (len(time), 1, 1))


def write_fields(directory, times, trace, cells=10):
    """Fields in the box 3 x 2 x 1, with a stress of trace(x, y, z, t)."""
    lattice = vtkImageData()
    lattice.SetDimensions(3 * cells + 1, 2 * cells + 1, cells + 1)
    lattice.SetSpacing(3 * [1 / cells])
    lattice.SetOrigin(-1.5, -1, -0.5)
    points = np.array([lattice.GetPoint(i)
                       for i in range(lattice.GetNumberOfPoints())])
    entries = ""
    for index, time in enumerate(times):
        stress = numpy_to_vtk(np.outer(trace(*points.T, time),
                                       [0.5, 7, 7, 7, 0.2, 7, 7, 7, 0.3]), True)
        stress.SetName("polymer_stress")
        lattice.GetPointData().AddArray(stress)
        unstructured = vtkAppendFilter()
        unstructured.AddInputData(lattice)
        writer = vtkXMLPUnstructuredGridWriter()
        writer.SetInputConnection(unstructured.GetOutputPort())
        writer.SetFileName(str(directory / f"fields-{index}.pvtu"))
        writer.Write()
        entries += f'<DataSet timestep="{time}" file="fields-{index}.pvtu"/>'
    (directory / "fields.pvd").write_text(
        f"<VTKFile><Collection>{entries}</Collection></VTKFile>")


class Plot(ToolTest):
    def figures(self):
        return {path.stem for path in self.scratch.glob("*.png")}

    def test_two_spheres_and_their_animation(self):
        time, separation = toy_encounter(2.0, end=10)
        write_run(self.scratch, time, pair(separation))
        self.assertIn("Field interval",
                      self.call("plot", self.scratch, "--animate", status=2))
        write_fields(self.scratch, [0, 5, 10], lambda x, y, z, t: x * z * t)
        self.assertIn("Outcome: pass",
                      self.call("plot", self.scratch, "--animate"))
        self.assertEqual(self.figures(),
                         {"paths", "motion", "stresses", "viscosity"})
        with Image.open(self.scratch / "animation.gif") as animation:
            self.assertEqual(animation.n_frames, 3)

    def test_the_plane_of_the_animation(self):
        results = Results(write_run(self.scratch, TIME, still([])))
        write_fields(self.scratch, [2.5],
                     lambda x, y, z, t: x + 10 * y + 100 * z)
        (time, file), = list_fields(results)
        x, z = np.meshgrid(np.linspace(-1.5, 1.5, 31),
                           np.linspace(-0.5, 0.5, 11))
        self.assertEqual(time, 2.5)
        # The plane y = 2.32 lies nearest to the periodic image of y = 0.3.
        np.testing.assert_allclose(read_stress_trace(results, file, 2.32),
                                   x + 3 + 100 * z, atol=1e-9)

    def test_moduli_of_a_maxwell_fluid_on_uneven_steps(self):
        w = 2.0
        storage, loss = w**2 / (1 + w**2), w / (1 + w**2)
        time = 21 * np.linspace(0, 1, 2000)**1.3
        strain, rate = np.sin(w * time), w * np.cos(w * time)
        stress = storage * strain + loss * (rate / w - np.exp(-time))
        write_run(self.scratch, time, still([], time), flow={
            "strain": strain, "shear_rate": rate, "shear_stress": stress})
        printed = re.search(r"G' = (.*), G'' = (.*) at angular frequency (.*)",
                            self.call("plot", self.scratch))
        np.testing.assert_allclose([float(n) for n in printed.groups()],
                                   [storage, loss, w], rtol=1e-3)
        self.assertEqual(self.figures(), {"stresses", "moduli"})

    def test_other_flows_have_no_moduli(self):
        for rate in (1 + 0 * TIME, 0 * TIME, np.sign(5 - TIME),
                     np.sign(np.sin(3 * TIME))):
            self.assertIsNone(rheology.oscillatory_moduli(
                {"time": TIME, "shear_rate": rate, "shear_stress": rate}))

    def test_relative_viscosity_of_a_suspension(self):
        centers = np.random.default_rng(1).uniform(-0.4, 0.4, (20, 3))
        write_run(self.scratch, TIME, still(centers),
                  flow={"shear_rate": 2, "shear_stress": 9},
                  settings={"Fluid/Viscosity": 3})
        self.assertIn("run: 1.5\n", self.call("plot", self.scratch))
        self.assertEqual(self.figures(),
                         {"motion", "stresses", "viscosity", "concentration"})
        alone = write_run(self.scratch / "alone", TIME, still([]),
                          flow={"shear_stress": 4})
        self.assertIn("run: 2.25\n",
                      self.call("plot", self.scratch, "--reference", alone))

    def test_concentration_counts_spherical_caps(self):
        write_run(self.scratch, TIME, still([[0, 0, 0.05], [1, 0, -0.3]]),
                  settings={"Spheres/Radii": "0.1, 0.2"})
        profile = rheology.concentration(Results(self.scratch),
                                         np.array([-0.5, 0, 0.5]))
        cap = np.pi * 0.05**2 * (3 * 0.1 - 0.05) / 3
        ball = 4 / 3 * np.pi * 0.1**3
        np.testing.assert_allclose(3 * profile[0], [8 * ball + cap, ball - cap])

    def test_one_sphere_and_one_step_once_installed(self):
        shutil.copytree(ROOT / "contrib/oldroyd_tools",
                        self.scratch / "share/oldroyd_spheres/oldroyd_tools")
        command = self.scratch / "bin/oldroyd_spheres-plot"
        command.parent.mkdir()
        shutil.copy(ROOT / "contrib/plot", command)
        self.environment.pop("PYTHONPATH", None)
        write_run(self.scratch, TIME[:1], still([0, 0, 0], TIME[:1]))
        self.assertIn("velocity: 0.5\n", self.call(command, self.scratch))

    def test_a_directory_without_results_is_refused(self):
        self.assertIn("no flow.csv", self.call("plot", self.scratch, status=2))


if __name__ == "__main__":
    unittest.main()
