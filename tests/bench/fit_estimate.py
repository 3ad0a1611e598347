#!/usr/bin/env python3
"""Checks the estimate of libcore/print against PrusaSlicer, and fits its constants afresh.

Each model gives a few prints: upright, cut by pyrpack, and cut into few parts at other sizes and
with other settings. Prints and slicings are kept in the work folder, so a second run is quick.
"""
import argparse
import json
import subprocess
from pathlib import Path
from typing import Callable, Dict, Iterator, List, NamedTuple, Sequence, Tuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import prusa

Array = NDArray[np.float64]

# In the order of pyr_measure.
MEASURES = ["volume", "flat_area", "wall_area", "skin_area", "height", "support_air",
            "support_roof", "support_sides", "all_air", "bed_contact", "area", "curvature"]
SUPPORT = ["support_air", "support_roof", "support_sides"]
GRAMS_PER_MM3 = 1.04e-3
# Errors of the support are relative to the true figure plus this much, in mm³.
SUPPORT_FLOOR = 1000
OTHER_SETTINGS: List[Dict[str, float]] = [
    {"infill": 40}, {"walls": 4}, {"layer": 0.1}, {"overhang": 60}, {"infill": 5, "walls": 3},
    {"layer": 0.3, "overhang": 35},
]


class Sample(NamedTuple):
    kind: str
    settings: Dict[str, float]
    measures: Dict[str, float]
    estimate: Dict[str, float]
    sliced: prusa.Sliced


def our_flags(settings: Dict[str, float]) -> List[str]:
    return [f"--{name}={value}" for name, value in settings.items()]


def slicer_flags(settings: Dict[str, float]) -> List[str]:
    """Skins keep their thickness when the layer height changes, as in the vendors' profiles."""
    layer = settings.get("layer", 0.2)
    return [f"--fill-density={settings.get('infill', 15)}%",
            f"--perimeters={settings.get('walls', 2)}", f"--layer-height={layer}",
            f"--top-solid-layers={round(1 / layer)}", f"--bottom-solid-layers={round(0.8 / layer)}",
            f"--support-material-threshold={90 - settings.get('overhang', 45)}"]


def sample(kind: str, file: Path, settings: Dict[str, float], args: argparse.Namespace) -> Sample:
    kept = args.work / f"{file.stem}.json"
    if not kept.exists():
        kept.write_text(json.dumps(prusa.measure(file, slicer_flags(settings))))
    found = json.loads(subprocess.check_output(
        [args.build / "tests/bench/measure", "-q", "--no-cache", *our_flags(settings), file]))
    return Sample(kind, settings, dict(zip(MEASURES, found["measures"])), found,
                  prusa.Sliced(*json.loads(kept.read_text())))


def samples_of(index: int, model: Path, args: argparse.Namespace) -> Iterator[Sample]:
    few = ["--max-parts=2", "--effort=quick"]
    other = OTHER_SETTINGS[index % len(OTHER_SETTINGS)]
    yield sample("upright", model, {}, args)
    prints: List[Tuple[str, List[str], Dict[str, float]]] = [
        ("cut", [], {}), ("small", [*few, "--scale=0.6"], {}),
        ("other-settings", [*few, "--scale=0.7"], other)]
    for kind, flags, settings in prints:
        file = args.work / f"{model.stem}-{kind}.stl"
        if not file.exists():
            subprocess.run([args.build / "bin/pyrpack", "-q", "--no-cache", *flags,
                            *our_flags(settings), model, "-o", file], check=True)
        yield sample(kind, file, settings, args)


def fit(title: str, names: Sequence[str], predict: Callable[[Array], Array], truth: Array,
        floor: float = 0) -> None:
    """Least squares on the relative error, with outliers damped."""
    found = least_squares(lambda x: (predict(x) - truth) / (truth + floor),
                          np.full(len(names), 0.3), loss="soft_l1", f_scale=0.03)
    terms = ", ".join(f"{name} {value:.3g}" for name, value in zip(names, found.x))
    print(f"{title}: {terms} (median error {np.median(abs(found.fun)):.1%})")


def refit(samples: Sequence[Sample]) -> None:
    """The model of docs/estimate.md, in mm³ and seconds."""
    of = {name: np.array([each.measures[name] for each in samples]) for name in MEASURES}
    percent, walls, layer = (np.array([each.settings.get(name, usual) for each in samples])
                             for name, usual in [("infill", 15), ("walls", 2), ("layer", 0.2)])
    infill, volume = percent / 100, of["volume"]
    grams, support_grams, minutes, _ = np.array([each.sliced for each in samples]).T

    def body(x: Array) -> Array:
        skins = x[1:] @ np.array([of["flat_area"], walls * of["wall_area"], of["skin_area"]])
        roundness = np.clip(4 * of["curvature"] * volume / of["area"] ** 2, 0.6, 1)
        depth = np.minimum(skins / volume, 2 / roundness)
        fill = np.minimum(depth * (1 - roundness * depth / 4), 1)
        return np.asarray(volume * (x[0] * infill + (1 - infill) * fill))

    supports = np.array([of[name] for name in SUPPORT])
    times = 0.2 / layer * np.array([infill * volume, of["flat_area"], of["wall_area"],
                                    walls * of["wall_area"], of["height"], *supports])
    fit("body", ["infill", "flat", "wall", "skin"], body, (grams - support_grams) / GRAMS_PER_MM3)
    fit("support", SUPPORT, lambda x: np.asarray(x @ supports), support_grams / GRAMS_PER_MM3,
        SUPPORT_FLOOR)
    fit("seconds", ["infill", "flat", "wall", "each wall", "height", *SUPPORT],
        lambda x: np.asarray(x @ times), minutes * 60)


def report(samples: Sequence[Sample]) -> None:
    print("| Prints | Count | Grams | Minutes | Support |\n|---|---|---|---|---|")
    for kind in [*dict.fromkeys(each.kind for each in samples), "all"]:
        group = [each for each in samples if kind in (each.kind, "all")]
        errors = [np.median([abs(each.estimate[key] - getattr(each.sliced, key)) /
                             (getattr(each.sliced, key) + floor) for each in group])
                  for key, floor in [("grams", 0), ("minutes", 0),
                                     ("support_grams", SUPPORT_FLOOR * GRAMS_PER_MM3)]]
        print(f"| {kind} | {len(group)} |", " | ".join(f"{error:.1%}" for error in errors), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, help="a folder of STL files")
    parser.add_argument("work", type=Path, help="where prints and slicings are kept")
    parser.add_argument("--build", type=Path, default=Path("build"))
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    samples = [each for index, model in enumerate(sorted(args.models.glob("*.stl")))
               for each in samples_of(index, model, args)]
    print("Median errors of the built-in estimate:")
    report(samples)

    print("A new fit:")
    refit(samples)


if __name__ == "__main__":
    main()
