#!/usr/bin/python3
"""How fast the packers are, as ratios measured in one run, on generated parts.

kernels  a whole published tabu search with each kernel, against the reference
voxels   docking as the voxel halves
parts    docking 50 and 500 different parts, with filament and with powder
"""
import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SHAPES = "blob", "cup", "torus", "tee", "table", "box", "#.#/###", "## #./#. .."


class Run(NamedTuple):
    output: bytes
    cpu: float  # seconds
    wall: float
    megabytes: float


class Bench:
    def __init__(self, build: Path, folder: Path) -> None:
        self.build, self.folder = build, folder

    def run(self, command: str, stream: bytes) -> Run:
        program, *words = command.split()
        source, result = self.folder / "in", self.folder / "out"
        source.write_bytes(stream)
        with source.open("rb") as stdin, result.open("wb") as stdout:
            started = time.monotonic()
            child = subprocess.Popen([self.build / "bin" / program, "--no-cache", "-q", *words],
                                     stdin=stdin, stdout=stdout, cwd=self.folder)
            _, child.returncode, used = os.wait4(child.pid, 0)
            wall = time.monotonic() - started
        if child.returncode:
            raise ChildProcessError(command[:80])
        return Run(result.read_bytes(), used.ru_utime + used.ru_stime, wall, used.ru_maxrss / 1024)

    def parts(self, count: int, least: float, most: float) -> bytes:
        """A stream of parts that all differ, with longest sides in this range."""
        sizes = random.Random(1)
        for i in range(count):
            shape, size = SHAPES[i % len(SHAPES)], f"{sizes.uniform(least, most):.4f}"
            with (self.folder / f"{i}.stl").open("wb") as model:
                subprocess.run([self.build / "tests/genmodel", shape, size, "16"], stdout=model,
                               check=True)
        return self.run("meshimport " + " ".join(f"{i}.stl" for i in range(count)), b"").output


def kernels(bench: Bench) -> bool:
    job = "voxelize --bed 56x56x400 --gap 1 --yaw-step 90 --hull-faces 0 --voxel 1"
    poses = bench.run(job, bench.parts(5, 25, 42)).output
    holds = True
    for scorer in "support", "filament", "height":
        search = f"tabusearch --search published --plates 1 --scorer {scorer}"
        reference = bench.run(f"{search} --kernel reference", poses)
        print(f"{scorer:9} reference {reference.cpu:7.2f} s of CPU")
        for kernel in "portable", "avx2", "avx512", "auto":
            try:
                run = bench.run(f"{search} --kernel {kernel}", poses)
            except ChildProcessError:
                continue
            same = run.output == reference.output
            print(f"{scorer:9} {kernel:9} {run.cpu:7.2f} s of CPU, {reference.cpu / run.cpu:4.0f}x "
                  f"by CPU, {reference.wall / run.wall:4.0f}x by the clock, "
                  + ("same bytes" if same else "OTHER BYTES"), flush=True)
            holds &= same and (kernel != "auto" or reference.cpu / run.cpu >= 50)
    return holds


def voxels(bench: Bench) -> bool:
    parts = bench.parts(10, 25, 42)
    for process in "fdm", "powder":
        last = 0.0
        for voxel in 2, 1, 0.5, 0.25:
            job = f"--bed 63x63x400 --gap 1 --process {process} --yaw-step 90 --hull-faces 0"
            poses = bench.run(f"voxelize {job} --voxel {voxel}", parts)
            pile = bench.run("dockpack --plates 1", poses.output)
            growth = f", {pile.cpu / last:.1f}x" if last else ""
            print(f"{process:7} {voxel:4} mm: voxelize {poses.cpu:.3f} s, "
                  f"dockpack {pile.cpu:.3f} s of CPU{growth}", flush=True)
            last = pile.cpu
    return True


def parts(bench: Bench) -> bool:
    holds = True
    jobs = {count: bench.parts(count, 15, 50) for count in (50, 500)}
    for process, bed in ("fdm", "250x210x210"), ("powder", "165x165x1000"):
        seconds = []
        for count, stream in jobs.items():
            job = f"--bed {bed} --process {process} --voxel 1 --yaw-step 90 --hull-faces 0"
            poses = bench.run(f"voxelize {job}", stream)
            pile = min((bench.run("dockpack", poses.output) for _ in range(3)),
                       key=lambda run: run.cpu)
            megabytes = max(poses.megabytes, pile.megabytes)
            print(f"{process:7} {count:3} parts: voxelize {poses.cpu:.2f} s, "
                  f"dockpack {pile.cpu:.3f} s of CPU, {megabytes:.0f} MB", flush=True)
            seconds.append(pile.cpu)
            holds &= megabytes < 2000
        print(f"{process:7} ten times the parts dock in {seconds[1] / seconds[0]:.1f}x the time")
        holds &= seconds[1] <= 15 * seconds[0]
    return holds


def main() -> int:
    benches = {each.__name__: each for each in (kernels, voxels, parts)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("bench", choices=benches)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        return 0 if benches[args.bench](Bench(args.build.resolve(), Path(folder))) else 1


if __name__ == "__main__":
    sys.exit(main())
