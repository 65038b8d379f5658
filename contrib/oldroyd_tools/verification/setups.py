"""The settings that studies are put together from, with the operator |."""

from collections.abc import Iterable

Settings = dict[str, object]
Triple = tuple[float, float, float]

RESOLUTION = 4.8  # The paper's cells to a radius.
REYNOLDS = 0.01  # The paper's density * radius^2 * rate / viscosity.
SOLVENTS = 1 / 8, 1 / 2  # The solvent's share of the viscosity.
WEAK = 0.05  # A Weissenberg number at which the first order suffices.

NEWTONIAN: Settings = {"Fluid/Model": "Newtonian"}
NO_INERTIA: Settings = {"Spheres/Densities": 0}
STEADY_START: Settings = {"Fluid/Initial conformation": "steady"}

# Without memory or inertia, the first solve gives the spheres' mobility.
ONE_SOLVE: Settings = NEWTONIAN | NO_INERTIA | {"Time/End time": 0}


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(f"{number:.15g}" for number in numbers)


def grid(size: Triple, resolution: float) -> Settings:
    """The box nearest to `size` with an even number of cells on each edge."""
    cells = [2 * round(edge * resolution / 2) for edge in size]
    return {"Domain/Size": listed(count / resolution for count in cells),
            "Domain/Cells across the gap": cells[2]}


def box(size: Triple, resolution: float) -> Settings:
    """That grid, with the studies' usual radius and density."""
    return grid(size, resolution) | {"Spheres/Radii": 1,
                                     "Fluid/Density": REYNOLDS}


def lower_wall(settings: Settings) -> float:
    """Its height in a box."""
    return -float(str(settings["Domain/Size"]).split(",")[2]) / 2


def spheres(*centers: Iterable[float]) -> Settings:
    return {"Spheres/Centers": "; ".join(map(listed, centers))}


def approaching(distance: float, height: float) -> Settings:
    """Two spheres, `distance` apart in x, at +height and -height."""
    return spheres((-distance / 2, 0, height), (distance / 2, 0, -height))


def polymer(wi: float, solvent_fraction: float = 1 / 8,
            model: str = "Oldroyd-B") -> Settings:
    return {"Fluid/Model": model, "Fluid/Relaxation time": wi,
            "Fluid/Retardation time": wi * solvent_fraction}


def until(time: float) -> Settings:
    return {"Time/End time": time}
