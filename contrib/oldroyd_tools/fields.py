"""Read the ParaView files of a run, a small piece at a time."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from .launch import UserError
from .results import Array, Results


def list_fields(results: Results) -> list[tuple[float, Path]]:
    """The times at which fields were written, each with its file."""
    index = results.directory / "fields.pvd"
    if not index.is_file():
        return []
    try:
        entries = ElementTree.parse(index).iter("DataSet")
    except ElementTree.ParseError as error:
        raise UserError(f"{index} is damaged: {error}. A run with --resume "
                        "mends it.") from error
    return [(float(entry.attrib["timestep"]),
             results.directory / entry.attrib["file"])
            for entry in entries]


def read_pieces(file: Path, name: str) -> Iterator[tuple[Array, Array]]:
    """The points and the array `name` of each piece that a .pvtu file lists."""
    for entry in ElementTree.parse(file).iter("Piece"):
        piece = file.parent / entry.attrib["Source"]
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(piece))
        reader.UpdateInformation()
        reader.GetPointDataArraySelection().DisableAllArrays()
        reader.GetPointDataArraySelection().EnableArray(name)
        reader.Update()
        grid = reader.GetOutput()
        values = grid.GetPointData().GetArray(name)
        if values is None:
            raise UserError(f"{piece} is unreadable or holds no {name}.")
        yield vtk_to_numpy(grid.GetPoints().GetData()), vtk_to_numpy(values)


def read_whole(file: Path, name: str) -> tuple[Array, Array]:
    """Those of all pieces together."""
    points, values = zip(*read_pieces(file, name))
    return np.concatenate(points), np.concatenate(values)


def read_stress_trace(results: Results, file: Path, y: float) -> Array:
    """The polymer stress's trace on the nodes nearest a plane, by [z, x]."""
    size, cell = results.size, results.cell_size
    nx, ny, nz = np.rint(size / cell).astype(int)
    layer = round(y / cell)
    if not results.channel.is_duct:
        layer = (layer + ny // 2) % ny - ny // 2

    plane = np.zeros((nz + 1, nx + 1))
    for points, stress in read_pieces(file, "polymer_stress"):
        i, j, k = (np.rint(points / cell).astype(int) + [nx // 2, 0, nz // 2]).T
        cut = (j == layer) & (k >= 0) & (k <= nz)  # A duct's grid is higher.
        plane[k[cut], i[cut]] = stress[cut].reshape(-1, 3, 3).trace(0, 1, 2)
    return plane
