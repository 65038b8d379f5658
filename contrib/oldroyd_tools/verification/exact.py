"""Elastic effects that are exact to first order in Wi or in m.

All are derived: worked out for this project, and not checked against a
publication. The study `reference` computes them again. The fluid is Oldroyd-B,
and m is the polymer's share of its viscosity.
"""

# First order in Wi, at any m. The values are per m Wi.

# A free sphere's velocity away from one wall, by the height of its center.
WALL_DRIFT: dict[float, float] = {
    1.1: 0.0331, 1.25: 0.0302, 1.5431: 0.0207, 2.0: 0.0107, 3.0: 0.00275,
    6.0: 0.0}

# The force that parts two spheres with held centers, by the axis on which they
# lie and by their distance.
PAIR_FORCE: dict[str, dict[float, float]] = {
    "x": {2.1: 1.604, 2.2: 0.481, 2.5: -0.169, 3.0: -0.262, 4.0: -0.145},
    "y": {2.1: -0.673, 2.2: -0.514, 2.5: -0.216, 3.0: -0.036, 4.0: 0.027}}

# First order in m, by Wi. The values are per m.

# The change of a lone sphere's spin.
SPIN_CHANGE: dict[float, float] = {
    0.25: -0.0152, 0.5: -0.0560, 1.0: -0.183, 2.0: -0.518, 3.0: -0.888}

# What elasticity adds to a dilute suspension's shear stress and N1, over phi.
THICKENING: dict[float, tuple[float, float]] = {
    0.5: (0.227, 2.56), 1.0: (0.962, 5.97), 2.0: (3.46, 18.4)}

# The velocity away from one wall at z = 2a. At Wi = 1 it is uncertain by 0.002.
WALL_DRIFT_AT_2A: dict[float, float] = {0.5: -0.0063, 1.0: -0.022}

# A dilute suspension at small m and Wi, named as in gridless.Dilute. The shear
# stresses are per m Wi^2, and the normal stress differences per m Wi.
DILUTE = {
    "stresslet_shear": -1.43365, "stresslet_n1": 5.0, "stresslet_n2": -45 / 28,
    "total_shear": 0.61992, "total_n1": 5.0, "total_n2": 5 / 28}
