"""The settings of each kind of run, at the paper's size or a quick one."""

import math
from dataclasses import dataclass

from ..classifier import DECIDED, PARTED, Outcome
from .reference import OUTCOMES

PUBLISHED, TRUE_SIZE = COUPLINGS = "published", "true size"
RADIUS = 0.1
CONFINED_RADIUS = 0.15
Y_OFFSET = 0.1  # In radii: the distance in y that lets a long run kayak.
SPACING = 1.7  # In cells: the default of the published coupling.
BYTES_PER_NODE = 1500
NEWTONIAN_BYTES_PER_NODE = 1000

Box = tuple[float, float, float]


@dataclass(frozen=True)
class Experiment:
    name: str
    file: str  # In prm/.
    settings: dict[str, str]
    memory: float  # An estimate in bytes.
    stop_on: frozenset[Outcome] = frozenset()


@dataclass(frozen=True)
class Plan:
    """The defaults are the full studies. A resolution is 1/h."""

    confinement_width: float = 4
    confinement_gaps: tuple[float, ...] = (0.75, 1, 1.5, 3, 6)
    confinement_resolutions: tuple[int, ...] = (32, 48, 96)

    rotation_box: Box = (1.5, 1, 1)
    rotation_large_box: Box = (3, 3, 3)
    rotation_resolution: int = 64
    rotation_wi: tuple[float, ...] = (0.25, 0.5, 0.75, 1, 1.5)
    rotation_ratios: tuple[float, ...] = (1.7, 1.8, 2, 4, 8)

    # Encounters are named by (Wi, D).
    encounter_box: Box = (3, 2, 1)
    encounter_resolution: int = 48
    encounters: tuple[tuple[float, float], ...] = tuple(OUTCOMES)
    refined_resolution: int = 72
    refined_wi: tuple[float, ...] = (0, 0.5, 1)
    # Bound with the published coupling, whose spheres shrink with the cell.
    refined_published: tuple[tuple[float, float], ...] = ((0.5, 0.316),)
    long_encounters: tuple[tuple[float, float], ...] = (
        (1, 0.255), (0.25, 0.316))
    long_offsets: tuple[float, ...] = (Y_OFFSET, Y_OFFSET / 10)
    end_time: float = 100
    lie_encounter: tuple[float, float] = (1, 0.5)
    lie_step: float = 0.001
    # With the published coupling, these do not end as in the paper.
    disputed_encounters: tuple[tuple[float, float], ...] = (
        (0.1, 0.42), (0.25, 0.42), (0.5, 0.42), (1, 0.316))
    careful_step: float = 0.01
    careful_tolerance: float = 1e-5
    # With the default coupling, these are the lowest that pass at their Wi.
    touching_encounters: tuple[tuple[float, float], ...] = (
        (0, 0.316), (0.1, 0.316), (0.5, 0.255), (1, 0.194))
    minimal_gaps: tuple[float, ...] = (1e-6, 1 / 16)  # In cells.

    spacings: tuple[float, ...] = (1.4, 1.7, 2, 2.3)
    spacing_resolution: int = 48
    spacing_gaps: tuple[float, ...] = (0.75, 1, 1.5)
    # In the paper these lie on either side of the edge of the bound states.
    spacing_encounters: tuple[tuple[float, float], ...] = (
        (0.5, 0.42), (1, 0.38))
    encounter_spacings: tuple[float, ...] = (1.7, 2)

    def confined(self, gap: float, resolution: int, coupling: str,
                 spacing: float | None = None) -> Experiment:
        """Without inertia the state is steady at once, so one step does."""
        return _experiment(
            f"confinement-H{gap:g}", "free_sphere.prm",
            (self.confinement_width, self.confinement_width, gap), resolution,
            coupling, spacing,
            {"Spheres/Densities": "0", "Time/End time": "1e-6",
             "Time/Step": "1e-6", "Method/Tolerance": "1e-6"})

    def rotating(self, wi: float, ratio: float, coupling: str,
                 box: Box | None = None) -> Experiment:
        """Both couplings have the paper's stencils, so only they differ."""
        box = box or self.rotation_box
        stencils = ({"Method/Stencils": PUBLISHED} if coupling == TRUE_SIZE
                    else {})
        return _experiment(
            f"rotation-Wi{wi:g}-ratio{ratio:g}-H{box[2]:g}", "fixed_center.prm",
            box, self.rotation_resolution, coupling, None,
            {"Fluid/Relaxation time": f"{wi:g}",
             "Fluid/Retardation time": f"{wi / ratio:.12g}",
             "Time/End time": f"{10 * wi:g}"} | stencils)

    def box_comparison(self) -> list[Experiment]:
        return [self.rotating(1, 2, TRUE_SIZE, box)
                for box in (self.rotation_box, self.rotation_large_box)]

    def encounter(self, wi: float, d: float, coupling: str, *,
                  resolution: int | None = None,
                  spacing: float | None = None) -> Experiment:
        return self._meeting("encounter", wi, d, self._pair(wi, d),
                             coupling=coupling, resolution=resolution,
                             spacing=spacing)

    def long_cases(self) -> list[tuple[float, float, float]]:
        """Wi, D and the offset of each."""
        return [(wi, d, offset) for offset in self.long_offsets
                for wi, d in self.long_encounters]

    def long(self, wi: float, d: float, offset: float = Y_OFFSET) -> Experiment:
        """The grid is symmetric in y, so only an offset can start kayaking."""
        kind = "long" if offset == Y_OFFSET else f"long-offset{offset:g}"
        return self._meeting(kind, wi, d, self._pair(wi, d, offset), PARTED)

    def scheme_comparison(self) -> list[Experiment]:
        """One encounter with the default scheme, and with the paper's."""
        wi, d = self.lie_encounter
        lie = {"Time/Scheme": "Lie", "Time/Step": f"{self.lie_step:g}"}
        return [self.encounter(wi, d, PUBLISHED),
                self._meeting("lie", wi, d, self._pair(wi, d) | lie)]

    def variations(self, wi: float, d: float) -> list[Experiment]:
        """An encounter, the same solved with more care, and off the grid."""
        careful = {"Time/Step": f"{self.careful_step:g}",
                   "Method/Tolerance": f"{self.careful_tolerance:g}"}
        half_cell = 0.5 / self.encounter_resolution
        return [
            self.encounter(wi, d, PUBLISHED),
            self._meeting("careful", wi, d, self._pair(wi, d) | careful),
            self._meeting("shifted", wi, d, self._pair(wi, d, shift=half_cell))]

    def minimal_gap_comparison(self, wi: float, d: float) -> list[Experiment]:
        pair = self._pair(wi, d)
        return [self.encounter(wi, d, TRUE_SIZE), *(
            self._meeting(f"gap{gap:g}", wi, d,
                          pair | {"Method/Minimal gap": f"{gap:g}"},
                          coupling=TRUE_SIZE) for gap in self.minimal_gaps)]

    def _meeting(self, kind: str, wi: float, d: float, settings: dict[str, str],
                 stop_on: frozenset[Outcome] = DECIDED, *,
                 coupling: str = PUBLISHED, resolution: int | None = None,
                 spacing: float | None = None) -> Experiment:
        """Any run of two spheres in the box of the encounters."""
        return _experiment(
            f"{kind}-Wi{wi:g}-D{d:g}", "two_spheres.prm", self.encounter_box,
            resolution or self.encounter_resolution, coupling, spacing,
            settings, stop_on)

    def _pair(self, wi: float, d: float, offset: float = 0,
              shift: float = 0) -> dict[str, str]:
        """`offset` parts the two along y. `shift` moves both along y and z."""
        y, z = offset * RADIUS / 2, d * RADIUS
        return {
            "Fluid/Relaxation time": f"{wi:g}",
            "Spheres/Centers": f"-0.5, {shift + y:g}, {shift + z:g}; "
                               f"0.5, {shift - y:g}, {shift - z:g}",
            "Time/End time": f"{self.end_time:g}"}


QUICK = Plan(
    confinement_width=2, confinement_gaps=(0.75, 1, 1.5),
    confinement_resolutions=(24,),
    rotation_large_box=(1.5, 1.5, 1.5), rotation_resolution=32,
    rotation_wi=(0.5, 1), rotation_ratios=(2, 8),
    encounter_box=(2.5, 1, 1), encounter_resolution=32,
    encounters=((0, 1), (0, 0.122), (1, 1), (1, 0.255), (1, 0.122)),
    refined_resolution=40, refined_wi=(0,), refined_published=(),
    long_encounters=((1, 0.255),), long_offsets=(Y_OFFSET,), end_time=60,
    lie_encounter=(1, 1), lie_step=0.005,
    disputed_encounters=((1, 1),), touching_encounters=((1, 0.255),),
    spacings=(1.7, 2.3), spacing_resolution=24, spacing_gaps=(0.75,),
    spacing_encounters=())


def _experiment(stem: str, file: str, box: Box, resolution: int, coupling: str,
                spacing: float | None, settings: dict[str, str],
                stop_on: frozenset[Outcome] = frozenset()) -> Experiment:
    name = f"{stem}-h{resolution}-{coupling.replace(' ', '-')}"
    settings = {"Domain/Size": ", ".join(f"{edge:g}" for edge in box),
                "Domain/Cells across the gap": f"{box[2] * resolution:g}",
                "Method/Coupling": coupling, "Output/Field interval": "none",
                **settings}
    if spacing not in (None, SPACING):
        name += f"-spacing{spacing:g}"
        settings["Method/Point spacing"] = f"{spacing:g}"
    is_newtonian = settings.get("Fluid/Relaxation time", "0") == "0"
    memory = math.prod(box) * resolution**3 * (
        NEWTONIAN_BYTES_PER_NODE if is_newtonian else BYTES_PER_NODE)
    return Experiment(name, file, settings, memory, stop_on)
