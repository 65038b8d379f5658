"""A fluid's parameters from a rheometer's tables, which contrib/fit prints.

Reading goes from a file's `sheets` to each `table`, to the `blocks` that are
its tests, to their `values` in SI units. `measurements` conducts it.

From the moduli, `spectrum.fit_spectrum` finds the modes, and
`models.fit_constant` adds a model's nonlinear constant. For a flow curve alone,
`regression.rank_laws` fits and compares the `laws`.
"""
