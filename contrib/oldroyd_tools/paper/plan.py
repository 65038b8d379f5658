"""The settings of each kind of run, at the paper's size or a quick one."""

import math
from dataclasses import dataclass

from ..classifier import BOUND, DECIDED, PARTED, Outcome
from .film import CHECKED_STRETCH
from .reference import OUTCOMES

PUBLISHED, TRUE_SIZE = COUPLINGS = "published", "true size"
RADIUS = 0.1
CONFINED_RADIUS = 0.15
Y_OFFSET = 0.1  # In radii: the distance in y that lets a long run kayak.
SPACING = 1.7  # In cells: the default of the published coupling.
BYTES_PER_NODE = 800
NEWTONIAN_BYTES_PER_NODE = 500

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
    refined_resolution: int = 64
    refined_wi: tuple[float, ...] = (0, 0.5, 1)
    # Wi, D and a resolution. The published spheres shrink with the cell.
    refined_published: tuple[tuple[float, float, int], ...] = (
        (0.5, 0.316, 72),)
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

    # Close encounters start 5a apart in a small box. This height is about that
    # which the paper's bound pairs of D = 0.316 have there.
    close_box: Box = (1.5, 1, 1)
    close_height: float = 0.2
    close_wi: tuple[float, ...] = (0.1, 0.5, 1)
    close_short_step: float = 0.025 / 4
    roughnesses: tuple[float, ...] = (0.001, 0.01)  # In radii.
    thinning_heights: tuple[float, ...] = (1, 0.5, 0.2)

    # The pairs that the paper finds bound are varied in the small box. They
    # start so many radii apart, where they were in the paper's box.
    bound_distance: float = 3
    # A pair gets the first that is 1 + Wi times as fine as the encounters'.
    bound_resolutions: tuple[int, ...] = (72, 96)
    # The thin-film solver bounds the law's error by a fifth.
    film_factors: tuple[float, ...] = (0.8, 1.2)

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

    def close(self, wi: float, kind: str = "close",
              settings: dict[str, str] | None = None, *,
              d: float | None = None, coupling: str = TRUE_SIZE) -> Experiment:
        d = d or self.close_height
        return self._meeting(
            kind, wi, d, self._pair(wi, d, distance=5) | (settings or {}),
            box=self.close_box, coupling=coupling)

    def methods(self, wi: float) -> dict[str, Experiment]:
        """A close encounter with each coupling and each kind of stencils."""
        return {
            "The paper's method": self.close(wi, coupling=PUBLISHED),
            "Its coupling, high order": self.close(
                wi, "close-high-order", {"Method/Stencils": "high order"},
                coupling=PUBLISHED),
            "True size, its stencils": self.close(
                wi, "close-low-order", {"Method/Stencils": PUBLISHED}),
            "The defaults": self.close(wi)}

    def numerics(self, wi: float) -> dict[str, Experiment]:
        step = f"{self.close_short_step:g}"
        return {
            "The defaults": self.close(wi),
            f"Δt = {step}": self.close(wi, "close-short", {"Time/Step": step}),
            "Lower wall at rest": self.close(
                wi, "close-moving",
                {"Flow/Mean velocity": f"{self.close_box[2] / 2:g}"})}

    def surfaces(self, wi: float) -> dict[str, Experiment]:
        return {"Smooth": self.close(wi)} | {
            f"Roughness {gap:g}a": self.close(
                wi, f"close-rough{gap:g}",
                {"Spheres/Roughness": f"{gap * RADIUS:g}"})
            for gap in self.roughnesses}

    def minimal_gaps(self, wi: float) -> dict[str, Experiment]:
        return {"Minimal gap h/16": self.close(
            wi, "close-gap", {"Method/Minimal gap": f"{1 / 16:g}"})}

    def fluids(self, d: float) -> dict[str, Experiment]:
        return {"Newtonian": self.close(0, d=d),
                "Oldroyd-B": self.close(1, d=d),
                "Giesekus": self.close(1, "close-thinning",
                                       {"Fluid/Model": "Giesekus"}, d=d)}

    def bound_cases(self) -> list[tuple[float, float]]:
        return [case for case in self.encounters if OUTCOMES[case] in BOUND]

    def bound_variants(self, wi: float, d: float,
                       height: float) -> dict[str, dict[str, Experiment]]:
        """By what is varied, and how. The pair has come to `height`."""
        def run(kind: str, settings: dict[str, str],
                resolution: int | None = None) -> Experiment:
            start = self._pair(wi, height, distance=self.bound_distance) | {
                "Fluid/Initial conformation": "steady"}
            return self._meeting(
                f"bound{kind}", wi, d, start | settings, box=self.close_box,
                coupling=TRUE_SIZE, resolution=resolution)

        fine = next((n for n in self.bound_resolutions
                     if n >= self.encounter_resolution * (1 + wi)),
                    self.bound_resolutions[-1])
        limit = f"{CHECKED_STRETCH:g}"
        return {
            "grid": {"The defaults": run("", {}),
                     "Finer grid": run("", {}, fine)},
            "roughness": {
                f"Roughness {gap:g}a": run(
                    f"-rough{gap:g}",
                    {"Spheres/Roughness": f"{gap * RADIUS:g}"})
                for gap in self.roughnesses},
            "law": {
                f"Force × {factor:g}": run(
                    f"-force{factor:g}", {"Method/Film force": f"{factor:g}"})
                for factor in self.film_factors} | {
                f"Stretch limit {limit}": run(
                    "-limit", {"Method/Film stretch limit": limit})}}

    def side_by_side(self, wi: float) -> Experiment:
        """A pair that starts on an orbit which is closed in a Newtonian fluid.
        The slight height gives the classifier a side."""
        d = 0.01
        return self._meeting(
            "side-by-side", wi, d, self._pair(wi, d, Y_OFFSET, distance=2.3),
            PARTED, box=self.close_box, coupling=TRUE_SIZE)

    def _meeting(self, kind: str, wi: float, d: float, settings: dict[str, str],
                 stop_on: frozenset[Outcome] = DECIDED, *,
                 box: Box | None = None, coupling: str = PUBLISHED,
                 resolution: int | None = None,
                 spacing: float | None = None) -> Experiment:
        """Any run of two spheres."""
        return _experiment(
            f"{kind}-Wi{wi:g}-D{d:g}", "two_spheres.prm",
            box or self.encounter_box, resolution or self.encounter_resolution,
            coupling, spacing, settings, stop_on)

    def _pair(self, wi: float, d: float, offset: float = 0,
              shift: float = 0, distance: float = 10) -> dict[str, str]:
        """`distance` and `offset` part the two along x and y, in radii. `shift`
        moves both along y and z."""
        x, y, z = distance * RADIUS / 2, offset * RADIUS / 2, d * RADIUS
        return {
            "Fluid/Relaxation time": f"{wi:g}",
            "Spheres/Centers": f"{-x:g}, {shift + y:g}, {shift + z:g}; "
                               f"{x:g}, {shift - y:g}, {shift - z:g}",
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
    disputed_encounters=((1, 1),),
    close_wi=(1,), close_short_step=0.0125,
    roughnesses=(0.01,), thinning_heights=(0.5,),
    bound_resolutions=(40,), film_factors=(0.8,),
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
