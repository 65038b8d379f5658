"""contrib/plot --animate, on constructed fields."""

import unittest

import numpy as np
from PIL import Image, ImageSequence
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from constructed import RADIUS, TIME, ToolTest, still, write_run
from oldroyd_tools.fields import list_fields, read_stress_trace
from oldroyd_tools.launch import UserError
from oldroyd_tools.results import Results

UNIT_TRACE = [0.5, 7, 7, 7, 0.2, 7, 7, 7, 0.3]


def write_piece(path, left, trace, time):
    """The third of the box 3 x 2 x 1 that starts at x = left."""
    lattice = vtkImageData()
    lattice.SetDimensions(11, 21, 11)
    lattice.SetSpacing(0.1, 0.1, 0.1)
    lattice.SetOrigin(left, -1, -0.5)
    points = np.array([lattice.GetPoint(i)
                       for i in range(lattice.GetNumberOfPoints())])
    stress = numpy_to_vtk(np.outer(trace(*points.T, time), UNIT_TRACE), True)
    stress.SetName("polymer_stress")
    lattice.GetPointData().AddArray(stress)
    unstructured = vtkAppendFilter()
    unstructured.AddInputData(lattice)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(unstructured.GetOutputPort())
    writer.SetFileName(str(path))
    writer.Write()


def write_fields(directory, times, trace):
    """Fields in three pieces, with a stress of trace(x, y, z, t)."""
    entries = ""
    for index, time in enumerate(times):
        pieces = ""
        for number, left in enumerate((-1.5, -0.5, 0.5)):
            name = f"fields-{index}.{number}.vtu"
            write_piece(directory / name, left, trace, time)
            pieces += f'<Piece Source="{name}"/>'
        (directory / f"fields-{index}.pvtu").write_text(
            f"<VTKFile><PUnstructuredGrid>{pieces}</PUnstructuredGrid>"
            "</VTKFile>")
        entries += f'<DataSet timestep="{time}" file="fields-{index}.pvtu"/>'
    (directory / "fields.pvd").write_text(
        f"<VTKFile><Collection>{entries}</Collection></VTKFile>")


class Planes(ToolTest):
    def setUp(self):
        super().setUp()
        self.results = Results(write_run(self.scratch, TIME, still([])))
        write_fields(self.scratch, [2.5],
                     lambda x, y, z, t: x + 10 * y + 100 * z)
        (self.time, self.file), = list_fields(self.results)

    def test_a_plane_is_put_together_from_the_pieces(self):
        x, z = np.meshgrid(np.linspace(-1.5, 1.5, 31),
                           np.linspace(-0.5, 0.5, 11))
        self.assertEqual(self.time, 2.5)
        # The plane y = 2.32 lies nearest to the periodic image of y = 0.3.
        np.testing.assert_allclose(
            read_stress_trace(self.results, self.file, 2.32), x + 3 + 100 * z,
            atol=1e-9)

    def test_a_lost_piece_is_named(self):
        (self.scratch / "fields-0.1.vtu").unlink()
        with self.assertRaisesRegex(UserError, r"fields-0\.1\.vtu"):
            read_stress_trace(self.results, self.file, 0)


class Animation(ToolTest):
    def setUp(self):
        super().setUp()
        write_run(self.scratch, TIME, still([3.6, 0, 0.1]))
        # The command must do without VTK, which contrib/run does not install.
        (self.scratch / "vtkmodules.py").write_text("raise ImportError\n")
        self.environment["PYTHONPATH"] = str(self.scratch)

    def animate(self, options="", status=0):
        return self.call("plot", self.scratch, "--animate", *options.split(),
                         status=status)

    def frames(self):
        """Each by [row, column, color]."""
        with Image.open(self.scratch / "animation.gif") as animation:
            return [np.asarray(frame.convert("RGB"), int)
                    for frame in ImageSequence.Iterator(animation)]

    def test_the_crop_and_the_times_frame_the_sphere(self):
        write_fields(self.scratch, 0.1 * np.arange(5),
                     lambda x, y, z, t: t + 0 * x)
        self.animate("--crop 0.3 1.3 -0.2 0.3 --times 0.1 0.3")
        first, middle, last = self.frames()
        self.assertLess(first.sum(), middle.sum())
        self.assertLess(middle.sum(), last.sum())

        # The panel is what turns from black to a light color.
        changed = (last - first).min(-1) > 150
        rows, columns = (np.flatnonzero(changed.mean(axis) > 0.3)
                         for axis in (1, 0))
        panel = first[rows[0]:rows[-1], columns[0]:columns[-1]]
        down, across = np.nonzero(panel.min(-1) > 128)
        pixel = 1 / panel.shape[1]
        # The box is 3 long, so the sphere at x = 3.6 is seen at 0.6.
        np.testing.assert_allclose(
            [0.3 + pixel * across.mean(), 0.3 - pixel * down.mean(),
             pixel * np.ptp(across) / 2], [0.6, 0.1, RADIUS], atol=0.005)

    def test_without_options_each_field_is_a_frame(self):
        write_fields(self.scratch, [0, 5, 10], lambda x, y, z, t: x * z * t)
        self.animate()
        self.assertEqual(len(self.frames()), 3)

    def test_nothing_to_show_is_refused(self):
        self.assertIn("Field interval", self.animate(status=2))
        write_fields(self.scratch, [0, 5], lambda x, y, z, t: x)
        self.assertIn("t = 0 to 5", self.animate("--times 4 9", status=2))
        self.assertIn("-1.5 1.5 -0.5 0.5",
                      self.animate("--crop 2 3 0 1", status=2))


if __name__ == "__main__":
    unittest.main()
