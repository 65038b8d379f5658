"""A fluid's parameters from a rheometer's tables, which contrib/fit prints.

`measurements` reads the tables into SI units. From the moduli,
`spectrum.fit_spectrum` finds the modes, and `models.fit_constant` adds a
model's nonlinear constant. For a flow curve alone, `regression.rank_laws` fits
and compares the `laws`.
"""
