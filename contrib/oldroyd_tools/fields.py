"""Read the snapshots of a run's fields, a small piece at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from .launch import UserError
from .results import Array, Results, Table
from .vtu import VtuFile


@dataclass(frozen=True)
class Grid:
    """Fields on the nodes, by [x, y, z] and then by component.

    The nodes of a periodic face are there twice, once at each end.
    """

    axes: list[Array]  # The nodes' x, y and z.
    fields: Table


def list_fields(results: Results) -> list[tuple[float, Path]]:
    """The times at which fields were written, each with its file."""
    index = results.directory / "fields.pvd"
    if not index.is_file():
        return []
    return [(float(entry.attrib["timestep"]),
             results.directory / entry.attrib["file"])
            for entry in _parse(index).iter("DataSet")]


def nearest_fields(results: Results, time: float | None) -> tuple[float, Path]:
    """The snapshot nearest to a time, or else the last."""
    if not (listed := list_fields(results)):
        raise UserError(
            f"{results.directory} holds no fields. Wait for the run's end, or "
            'run it again with --set "Output/Field interval=0".')
    times = np.array([when for when, _ in listed])
    return listed[-1 if time is None else int(abs(times - time).argmin())]


def field_names(file: Path) -> list[str]:
    return next(_pieces(file)).names


def read_pieces(file: Path, name: str) -> Iterator[tuple[Array, Array]]:
    """The points and the array `name` of each piece that a .pvtu file lists."""
    for piece in _pieces(file):
        yield piece.points, piece.values(name)


def read_whole(file: Path, name: str) -> tuple[Array, Array]:
    """Those of all pieces together."""
    points, values = zip(*read_pieces(file, name))
    return np.concatenate(points), np.concatenate(values)


def read_grid(results: Results, file: Path, names: Sequence[str],
              plane: tuple[int, float] | None = None) -> Grid:
    """The fields `names`, everywhere or on the nodes nearest to a plane.

    A `plane` is the number of the axis normal to it, and its place on that.
    """
    cell = results.cell_size
    parts: list[tuple[Array, Table]] = []
    for piece in _pieces(file):
        nodes = np.rint(piece.points / cell).astype(int)
        wanted = (nodes[:, plane[0]] == _layer(results, *plane) if plane
                  else np.ones(len(nodes), bool))
        if wanted.any():
            parts.append((nodes[wanted],
                          {name: piece.values(name)[wanted] for name in names}))
    if not parts:
        raise UserError(f"{file} has no node in that plane.")

    first = np.min([nodes.min(0) for nodes, _ in parts], axis=0)
    last = np.max([nodes.max(0) for nodes, _ in parts], axis=0)
    fields = {}
    for name in names:
        sample = parts[0][1][name]
        field = np.full((*last - first + 1, *sample.shape[1:]), np.nan,
                        np.result_type(sample, np.float32))
        for indices, values in parts:
            field[tuple((indices - first).T)] = values[name]
        is_tensor = sample.shape[1:] == (9,)
        fields[name] = (field.reshape(*field.shape[:3], 3, 3) if is_tensor
                        else field)
    return Grid([cell * np.arange(start, end + 1)
                 for start, end in zip(first, last)], fields)


def read_stress_trace(results: Results, file: Path, y: float) -> Array:
    """The polymer stress's trace on the nodes nearest a plane, by [z, x]."""
    grid = read_grid(results, file, ["polymer_stress"], (1, y))
    # A duct's grid is higher than the duct.
    inside = abs(grid.axes[2]) < (results.size[2] + results.cell_size) / 2
    return grid.fields["polymer_stress"][:, 0, inside].trace(0, 2, 3).T


def periods(results: Results) -> Array:
    """Along x, y and z. It is 0 along an axis that has walls."""
    return results.size * [1, not results.channel.is_duct, 0]


def fold(positions: Array, lengths: Array | float) -> Array:
    """The images nearest to the origin. A period of 0 has none."""
    return positions - lengths * np.round(
        positions / np.where(lengths, lengths, np.inf))


def _layer(results: Results, axis: int, place: float) -> int:
    layer = round(place / results.cell_size)
    if count := round(periods(results)[axis] / results.cell_size):
        layer = (layer + count // 2) % count - count // 2
    return layer


def _pieces(file: Path) -> Iterator[VtuFile]:
    for entry in _parse(file).iter("Piece"):
        yield VtuFile(file.parent / entry.attrib["Source"])


def _parse(index: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(index).getroot()
    except ElementTree.ParseError as error:
        raise UserError(f"{index} is damaged: {error}. A run with --resume "
                        "mends it.") from error
