"""Snapshots without VTK: as arrays, and as slices with streamlines."""

import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from constructed import RADIUS, TIME, ToolTest, still, write_run
from oldroyd_tools import drawing, load, slices
from oldroyd_tools.launch import UserError
from oldroyd_tools.results import Results
from oldroyd_tools.vtu import VtuFile
from paraview_files import read_fields
from running import PAIR, ProgramTest


def write_box(path, *options, **fields):
    """The box 3 x 2 x 1 by VTK's own writer, with fields of (x, y, z)."""
    lattice = vtkImageData()
    lattice.SetDimensions(31, 21, 11)
    lattice.SetSpacing(0.1, 0.1, 0.1)
    lattice.SetOrigin(-1.5, -1, -0.5)
    z, y, x = np.mgrid[-5:6, -10:11, -15:16].reshape(3, -1) / 10
    for name, field in fields.items():
        array = numpy_to_vtk(np.transpose(field(x, y, z)).copy(), True)
        array.SetName(name)
        lattice.GetPointData().AddArray(array)
    unstructured = vtkAppendFilter()
    unstructured.AddInputData(lattice)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(unstructured.GetOutputPort())
    writer.SetFileName(str(path))
    for option in options:
        getattr(writer, f"Set{option}")()
    writer.Write()


class Formats(ToolTest):
    def test_each_encoding_of_vtk_is_read(self):
        file = self.scratch / "a.vtu"
        for options in ([], ["DataModeToAscii"], ["DataModeToBinary"],
                        ["HeaderTypeToUInt64", "ByteOrderToBigEndian"],
                        ["CompressorTypeToNone"],
                        ["DataModeToBinary", "CompressorTypeToNone"]):
            write_box(file, *options, a=lambda x, y, z: [x * y, z])
            x, y, z = VtuFile(file).points.T
            assert_allclose(VtuFile(file).values("a").T, [x * y, z], atol=1e-6)

    def test_damage_is_named(self):
        file = self.scratch / "a.vtu"
        write_box(file, "DataModeToBinary", a=lambda x, y, z: x)
        self.assertRaisesRegex(UserError, "holds no b. It has: a",
                               VtuFile(file).values, "b")
        text = file.read_text()
        file.write_text(text.replace("=eJ", "=AA").replace("=eF", "=AA"))
        self.assertRaisesRegex(UserError, "damaged", VtuFile(file).values, "a")
        file.write_text(text[:5000])
        self.assertRaisesRegex(UserError, "unreadable", VtuFile, file)


class Slices(ToolTest):
    def setUp(self):
        super().setUp()
        # The body is seen at x = 1.45, across the periodic face.
        self.results = Results(write_run(
            self.scratch, TIME, still([4.45, 0.3, 0.2]), spheres={"vx": 0.2},
            settings={"Domain/Cylinders": "0.5, -0.2, 0.15"}))
        write_box(
            self.scratch / "a.vtu", velocity=lambda x, y, z: [z, 0 * z, 0 * z],
            pressure=lambda x, y, z: np.sin(2 * np.pi * x / 3) + y,
            polymer_stress=lambda x, y, z: 9 * [0 * z],
            viscosity=lambda x, y, z: np.where(z > 0, np.inf, 1 - z),
            yielded=lambda x, y, z: 1.0 * (z <= 0))
        (self.scratch / "a.pvtu").write_text('<F><Piece Source="a.vtu"/></F>')
        (self.scratch / "fields.pvd").write_text(
            '<F><DataSet timestep="10" file="a.pvtu"/></F>')

    def test_the_view_follows_the_body_across_a_periodic_face(self):
        piece = slices.take_slice(self.results, slices.View())
        x, z = np.meshgrid(piece.across, piece.up)
        self.assertAlmostEqual(piece.across.mean(), 1.45, delta=0.051)
        assert_allclose(piece.fields["pressure"],
                        np.sin(2 * np.pi * x / 3) + 0.3, atol=1e-9)
        assert_allclose(piece.fields["velocity"][..., 0], z - 0.2, atol=1e-9)
        assert_array_equal(~piece.is_fluid,
                           (np.hypot(x - 1.45, z - 0.2) < RADIUS)
                           | (np.hypot(x - 0.5, z + 0.2) < 0.15))

    def test_the_other_planes_cut_the_body_too(self):
        for plane, center in ("xy", [1.45, 0.3]), ("yz", [0.3, 0.2]):
            piece = slices.take_slice(self.results, slices.View(plane))
            self.assertLess(min(abs(outline[:-1].mean(0) - center).max()
                                for outline in piece.outlines), 1e-9)

    def test_streamlines_are_those_of_the_frame_and_each_field_is_drawn(self):
        axes = slices.draw(self.results, slices.View()).axes
        self.assertEqual([panel.get_title().split()[0] for panel in axes],
                         ["speed", "pressure,", "viscosity", "yielded"])
        # Newer versions of Matplotlib join a streamline's segments.
        lines = axes[0].collections[-1].get_segments()
        start = np.concatenate([line[:-1] for line in lines])
        end = np.concatenate([line[1:] for line in lines])
        along = (end - start)[:, 0] * (start[:, 1] - 0.2)
        self.assertTrue(along.min() >= 0 and along.max() > 0)

    def test_no_label_is_cut_off(self):
        figure = slices.draw(self.results, slices.View(crop=[0, 2, -0.5, 0.5]))
        assert_array_equal(np.asarray(drawing.render(figure))[:, [0, -1]], 255)

    def test_bad_views_are_refused(self):
        for view, remedy in [(slices.View(body=1), "count from 0"),
                             (slices.View(crop=[0, 1, 2, 3]), "z from -0.5")]:
            self.assertRaisesRegex(UserError, remedy, slices.draw,
                                   self.results, view)
        (self.scratch / "fields.pvd").unlink()
        self.assertRaisesRegex(UserError, "Field interval", slices.draw,
                               self.results, slices.View())
        write_run(self.scratch, TIME, still([]))
        self.assertEqual(load(self.scratch).fields, {})


class RealOutput(ProgramTest):
    def test_the_pieces_of_three_ranks_are_loaded_as_vtk_reads_them(self):
        run = self.simulate(PAIR | {"Time/End time": 0.02, "Time/Step": 0.01,
                                    "Output/Field interval": 0.01}, ranks=3)
        loaded, expected = load(run.directory, 0.012), read_fields(run, 1)
        assert_allclose(loaded.field_times, [0, 0.01, 0.02])
        self.assertEqual(loaded.spheres["wy"].shape, (3, 2))
        self.assertEqual(loaded.fields["polymer_stress"].shape,
                         (17, 17, 17, 3, 3))
        nodes = np.meshgrid(loaded.x, loaded.y, loaded.z, indexing="ij")
        found = loaded.fields | {"points": np.stack(nodes, -1)}
        self.assertEqual(found.keys(), expected.keys())
        for name, values in expected.items():
            assert_allclose(found[name].ravel(), values.ravel(), atol=1e-12)


if __name__ == "__main__":
    unittest.main()
