"""A fluid's parameters from a rheometer's tables, which contrib/fit prints.

`measurements` reads the tables into SI units, `spectrum.fit_spectrum` finds the
modes, and `models.fit_constant` a model's nonlinear constant.
"""
