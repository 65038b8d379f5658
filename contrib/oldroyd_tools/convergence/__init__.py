"""Error bars for any run, which contrib/converge prints.

`plan.make_plan` prepares the runs, `study.conduct` does them and returns the
bars, and `estimate.estimate` makes one bar from plain numbers.
"""
