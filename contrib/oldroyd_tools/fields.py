"""Cut planes out of the ParaView files of a run."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import (vtkXMLPUnstructuredGridReader,
                                 vtkXMLUnstructuredGridReader)

from .launch import UserError
from .results import Array, Results


def list_fields(results: Results) -> list[tuple[float, Path]]:
    """The times at which fields were written, each with its file."""
    index = results.directory / "fields.pvd"
    if not index.is_file():
        return []
    return [(float(entry.attrib["timestep"]),
             results.directory / entry.attrib["file"])
            for entry in ElementTree.parse(index).iter("DataSet")]


def read_stress_trace(results: Results, file: Path, y: float) -> Array:
    """The polymer stress's trace on the nodes nearest a plane, by [z, x]."""
    reader = (vtkXMLPUnstructuredGridReader() if file.suffix == ".pvtu"
              else vtkXMLUnstructuredGridReader())
    reader.SetFileName(str(file))
    reader.UpdateInformation()
    reader.GetPointDataArraySelection().DisableAllArrays()
    reader.GetPointDataArraySelection().EnableArray("polymer_stress")
    reader.Update()
    grid = reader.GetOutput()
    stress = grid.GetPointData().GetArray("polymer_stress")
    if stress is None:
        raise UserError(f"{file} is unreadable or holds no polymer stress.")

    size = results.size
    cell = size[2] / results.numbers("Domain/Cells across the gap")[0]
    cells = np.rint(size / cell).astype(int)
    points = vtk_to_numpy(grid.GetPoints().GetData())
    layer = np.rint((points[:, 1] + size[1] / 2) / cell)
    in_plane = layer == np.rint((y + size[1] / 2) / cell) % cells[1]
    i, _, k = np.rint((points[in_plane] + size / 2) / cell).astype(int).T

    plane = np.zeros((cells[2] + 1, cells[0] + 1))
    plane[k, i] = vtk_to_numpy(stress)[in_plane][:, [0, 4, 8]].sum(1)
    return plane
