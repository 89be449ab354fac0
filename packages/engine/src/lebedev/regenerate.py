"""Rewrites rules.txt and LICENSE from SciPy 1.15 or newer:  python regenerate.py

A line of rules.txt is one rule: its degree, its number of points, and then x, y, z and the weight
of one point of each orbit of the octahedral group. A rule's weights sum to 4π.
"""
import inspect
import itertools
import pathlib

import numpy as np
from scipy.integrate import lebedev_rule

here = pathlib.Path(__file__).parent
lines = []
for degree in [*range(3, 32, 2), *range(35, 132, 6)]:
    points, weights = lebedev_rule(degree)
    orbits = {tuple(np.sort(np.abs(point))): weight for point, weight in zip(points.T, weights)}
    numbers = [repr(float(n)) for point, weight in orbits.items() for n in (*point, weight)]
    lines.append(" ".join([str(degree), str(len(weights)), *numbers]))
(here / "rules.txt").write_text("\n".join(lines) + "\n")

source = inspect.getsource(inspect.getmodule(lebedev_rule)).splitlines()
notice = [line[2:] for line in itertools.takewhile(lambda line: "translated" not in line, source[1:])]
credit = """rules.txt holds the rules of V. I. Lebedev and D. N. Laikov, Doklady Mathematics 59, 477 (1999),
as scipy.integrate.lebedev_rule gives them. Its source carries this notice.

"""
(here / "LICENSE").write_text(credit + "\n".join(notice).strip() + "\n")
