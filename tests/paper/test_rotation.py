"""The smallest solid-body rotation, checked again here from the values that it ends with."""

import json
import subprocess

import numpy as np
import pytest
from numpy.polynomial import legendre
from rotation import PUBLISHED_MAXIMA, sampled

SIZE = 16


def initial_values(x, y):
    cylinder, hump, cone = (
        np.hypot(x - x0, y - y0) / 0.15 for x0, y0 in ((0.5, 0.75), (0.25, 0.5), (0.5, 0.25))
    )
    notch = (abs(x - 0.5) <= 0.025) & (y <= 0.85)
    smooth = (hump <= 1) * (1 + np.cos(np.pi * hump)) / 4 + np.maximum(1 - cone, 0)
    return smooth + ((cylinder <= 1) & ~notch)


def test_one_turn_stays_in_range_and_keeps_its_mass(binary, tmp_path):
    values = tmp_path / "values.txt"
    command = [binary.with_name("rotation"), str(SIZE), "--values", values]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert report["certified"]
    assert report["unlimited"]["min"] < -0.01 and report["unlimited"]["max"] > 1.01

    dense = sampled(values, SIZE, np.linspace(-1, 1, 41))
    assert 0 <= report["limited"]["min"] <= dense.min() + 1e-15
    assert dense.max() <= report["limited"]["max"] <= 1
    assert dense.max() == pytest.approx(PUBLISHED_MAXIMA[SIZE], abs=0.02)

    nodes, weights = legendre.leggauss(4)
    line = ((np.arange(SIZE)[:, None] + (nodes + 1) / 2) / SIZE).ravel()
    weights = np.tile(weights / 2 / SIZE, SIZE)
    start, end = initial_values(*np.meshgrid(line, line)), sampled(values, SIZE, nodes)
    mass = weights @ start @ weights
    assert weights @ end @ weights == pytest.approx(mass, rel=1e-12, abs=0)
    # The bodies are smeared, but back in place: a shift by one node only matches them worse.
    shifted = [np.roll(end, by, axis) for axis in (0, 1) for by in (-1, 1)]
    assert all(abs(end - start).sum() < abs(other - start).sum() for other in shifted)
