"""How hard an encounter works the film between two equal spheres."""

import numpy as np

from ..results import Results

THIN = 0.1  # In radii. Resolved runs check the gaps above this.

# The thin-film solver of the study gap-law checks the law up to this De, and
# while the polymer is drawn out by no more than so many of the film's widths.
CHECKED_DE = 8
CHECKED_STRETCH = 3


def film_figures(run: Results) -> dict[str, float]:
    """While the gap is thin: the highest De = lambda v / l, with v the speed of
    sliding and l the film's width, the highest stretch, and the time spent, in
    relaxation times. Nothing if there is no such film."""
    lam = float(run.settings.get("Fluid/Relaxation time", 0))
    radius = run.radii.mean()
    separation = np.diff(run.vectors(), axis=1)[:, 0]
    distance = np.linalg.norm(separation, axis=1)
    gap = distance - 2 * radius
    is_thin = gap < THIN * radius
    if lam == 0 or not is_thin.any():
        return {}

    slip = (np.diff(run.vectors("v"), axis=1)[:, 0]
            - np.cross(run.vectors("w").mean(axis=1), separation))
    speed = np.linalg.norm(np.cross(slip, separation), axis=1) / distance
    width = np.sqrt(radius * gap.clip(1e-12 * radius))

    # lambda dS/dt + S = lambda v, for the recoverable displacement S.
    steps = np.diff(run.time, prepend=run.time[0])
    displacements = [0.0]
    for decay, v in zip(np.exp(-steps / lam), speed):
        displacements.append(decay * displacements[-1] + (1 - decay) * lam * v)

    figures = {"de": (lam * speed / width)[is_thin].max(),
               "stretch": (displacements[1:] / width)[is_thin].max(),
               "duration": steps[is_thin].sum() / lam}
    return {name: float(f"{value:.3g}") for name, value in figures.items()}


def is_checked(figures: dict[str, float]) -> bool:
    return (figures.get("de", 0) <= CHECKED_DE
            and figures.get("stretch", 0) <= CHECKED_STRETCH)
