"""Open a run's ParaView files with VTK's own readers."""

from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader


def list_series(run, series):
    """The times and the files of fields.pvd or spheres.pvd."""
    entries = ElementTree.parse(run.directory / f"{series}.pvd").findall(
        ".//DataSet")
    return ([float(entry.get("timestep")) for entry in entries],
            [run.directory / entry.get("file") for entry in entries])


def read_snapshot(run, series, index=-1):
    """The point arrays by name, and the positions as "points"."""
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(list_series(run, series)[1][index]))
    reader.Update()
    data = reader.GetOutput().GetPointData()
    arrays = {data.GetArrayName(i): data.GetArray(i)
              for i in range(data.GetNumberOfArrays())}
    arrays["points"] = reader.GetOutput().GetPoints().GetData()
    return {name: vtk_to_numpy(array).astype(float)
            for name, array in arrays.items()}


def read_fields(run, index=-1):
    """The fields at each node once, in one order for any partition."""
    arrays = read_snapshot(run, "fields", index)
    h = run.cell_size
    nodes = np.rint((arrays["points"] + run.size / 2) / h)
    _, first = np.unique(nodes, axis=0, return_index=True)
    assert len(first) == np.prod(np.rint(run.size / h) + 1), "Nodes are missing"
    return {name: values[first] for name, values in arrays.items()}
