"""Read a checkpoint as doc/formats/checkpoint.md describes it."""

import io
from itertools import islice

import numpy as np


class CheckpointFile:
    """The fields, and what every format holds of the clock, bodies and pairs.

    A body is its center, orientation, motion, load and stresslet. A pair is
    its normal, gap and viscous load, under its bodies and periodic image.
    """

    def __init__(self, path):
        self.stream = io.BytesIO(path.read_bytes()[16:])
        self.format, _, _, _, _, n_fields, n_nodes, _, n_settings = (
            self.word() for _ in range(9))
        for _ in range(2 * n_settings + 1):
            self.text()
        self.state = iter(self.text().split())
        self.fields = np.frombuffer(self.stream.read()).reshape(n_nodes,
                                                                n_fields)

        self.clock = self.numbers(7)
        self.bodies = [self.body() for _ in range(int(next(self.state)))]
        if self.format >= 5:
            self.n_modes = int(self.numbers(12)[-1])
        self.pairs = dict(self.pair() for _ in range(int(next(self.state))))

    def word(self):
        return int.from_bytes(self.stream.read(8), "little")

    def text(self):
        return self.stream.read(self.word())

    def numbers(self, count):
        return [float(number) for number in islice(self.state, count)]

    def body(self):
        if self.format < 5:
            center, motion, orientation = map(self.numbers, (3, 6, 4))
            return center + orientation + motion + self.numbers(15)
        place_and_motion, _, loads, _ = map(self.numbers, (13, 18, 15, 24))
        return place_and_motion + loads

    def pair(self):
        key, place = tuple(self.numbers(4)), self.numbers(4)
        if self.format < 5:
            load, _ = map(self.numbers, (6, 9))
        else:
            _, load, _ = map(self.numbers, (3, 6, 4 + 16 * self.n_modes))
        return key, place + load
