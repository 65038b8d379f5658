"""What a plan will cost."""

import math

from ..convergence.text import paragraph
from .plan import Plan, Sample

# On a recent core, for each node and step.
SECONDS_FOR_FLOW, SECONDS_FOR_POLYMER = 4e-7, 1.5e-7
SECONDS_OF_SET_UP = 1.5

# The iterations of the flow solver grow with the contacts, as exp(c phi^2).
CROWDING = 16
SOLVES_FOR_A_VISCOSITY_LAW = 10
STRAIN_PER_STEP = 0.025


def describe_cost(plan: Plan) -> str:
    samples = plan.samples
    seconds = sum(map(_seconds, samples))
    strains = " to ".join(dict.fromkeys(
        f"{choose(sample.pilot.strain for sample in samples):.3g}"
        for choose in (min, max)))
    largest = max((sample.overview for sample in samples),
                  key=lambda overview: overview.memory)
    return paragraph(
        f"{len(samples)} {'runs' if samples[1:] else 'run'} on "
        f"{largest.nodes:,} nodes, to a strain of about {strains}. Expect "
        f"{float(f'{seconds / 60:.1g}'):g} core minutes, to a factor of two or "
        f"three and less what is done already, and "
        f"{largest.memory / 2**20:.0f} MB for each run at a time.")


def _seconds(sample: Sample) -> float:
    overview, steps = sample.overview, float(sample.pilot.steps)
    if overview.resolution and sample.settings["Time/Step"] == "auto":
        steps = max(steps, sample.pilot.strain / STRAIN_PER_STEP)
    per_node = (SECONDS_FOR_FLOW * math.exp(CROWDING * overview.fraction**2)
                + SECONDS_FOR_POLYMER * overview.has_polymer)
    if overview.typical_viscosity:
        per_node *= SOLVES_FOR_A_VISCOSITY_LAW
    return SECONDS_OF_SET_UP + steps * overview.nodes * per_node
