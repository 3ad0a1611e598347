#!/usr/bin/env python3
"""Fits the prices of snug supports to PrusaSlicer, and those of tree supports to CuraEngine.

Each model gives two prints at an overhang of 55 degrees: upright, and cut by pyrpack. The errors
are of each model under a fit that leaves it out. Prints and slicings are kept in the work folder.
"""
import argparse
import json
import subprocess
from pathlib import Path
from typing import List, NamedTuple

import numpy as np
from scipy.optimize import nnls

import cura
import prusa
from fit_estimate import GRAMS_PER_MM3, MEASURES, SUPPORT, Array

OVERHANG = 55
SNUG = ["--support-material-style=snug", f"--support-material-threshold={90 - OVERHANG}"]


class Print(NamedTuple):
    supports: List[float]  # the measures of SUPPORT
    body_grams: float  # as the built-in estimate has them
    sliced: prusa.Sliced


def print_of(file: Path, style: str, args: argparse.Namespace) -> Print:
    kept = args.work / f"{file.stem}-{style}.json"
    if not kept.exists():
        sliced = cura.measure(file, OVERHANG) if style == "tree" else prusa.measure(file, SNUG)
        kept.write_text(json.dumps(sliced))
    found = json.loads(subprocess.check_output(
        [args.build / "tests/bench/measure", "-q", f"--overhang={OVERHANG}", file]))
    measures = dict(zip(MEASURES, found["measures"]))
    return Print([measures[name] for name in SUPPORT], found["grams"] - found["support_grams"],
                 prusa.Sliced(*json.loads(kept.read_text())))


def fit(prints: List[Print]) -> Array:
    """A factor on the body, then the prices of SUPPORT. Errors count against the whole print."""
    grams = np.array([each.sliced.grams for each in prints])
    support = np.array([each.sliced.support_grams for each in prints])
    measures = GRAMS_PER_MM3 * np.array([each.supports for each in prints])
    body = np.median((grams - support) / [each.body_grams for each in prints])
    return np.array([body, *nnls(measures / grams[:, None], support / grams)[0]])


def predict(prices: Array, one: Print) -> float:
    return float(prices[0] * one.body_grams + GRAMS_PER_MM3 * prices[1:] @ one.supports)


def report(style: str, pairs: List[List[Print]]) -> None:
    grams: List[float] = []
    savings: List[float] = []
    for index, (upright, cut) in enumerate(pairs):
        prices = fit([each for pair in pairs[:index] + pairs[index + 1:] for each in pair])
        grams += [abs(predict(prices, each) / each.sliced.grams - 1) for each in (upright, cut)]
        savings.append(abs(predict(prices, cut) / predict(prices, upright)
                           - cut.sliced.grams / upright.sliced.grams))
    prices = fit([each for pair in pairs for each in pair])
    terms = ", ".join(f"{name} {value:.3g}" for name, value in zip(["body", *SUPPORT], prices))
    print(f"{style}: {terms}; left out, the median error of the grams is {np.median(grams):.1%} "
          f"and the mean error of the saving {100 * np.mean(savings):.1f} points")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="where prints and slicings are kept")
    parser.add_argument("models", type=Path, nargs="+", help="binary STL files")
    parser.add_argument("--build", type=Path, default=Path("build"))
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    cuts = [args.work / f"{model.stem}-cut.stl" for model in args.models]
    for model, cut in zip(args.models, cuts):
        if not cut.exists():
            subprocess.run([args.build / "bin/pyrpack", "-q", f"--overhang={OVERHANG}",
                            "--effort=quick", model, "-o", cut], check=True)
    for style in "snug", "tree":
        report(style, [[print_of(file, style, args) for file in pair]
                       for pair in zip(args.models, cuts)])


if __name__ == "__main__":
    main()
