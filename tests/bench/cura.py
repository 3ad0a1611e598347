"""CuraEngine as a measuring instrument, for tree supports, which PrusaSlicer 2.5 lacks."""
import math
import os
import struct
import subprocess
import tempfile
import time
from pathlib import Path

from prusa import Sliced

# The folder that holds fdmprinter.def.json; it comes with Cura itself, not with the engine.
DEFINITIONS = Path(os.environ.get("CURA_DEFINITIONS", "/usr/share/cura/resources/definitions"))
GRAMS_PER_MM = math.pi * (1.75 / 2) ** 2 * 1.04e-3
# What slicer.ini asks of PrusaSlicer. The engine derives no setting from another.
SETTINGS = """machine_width=2000 machine_depth=2000 machine_height=1200 machine_center_is_zero=true
    material_diameter=1.75 relative_extrusion=true adhesion_type=none layer_height=0.2
    layer_height_0=0.2 wall_line_count=2 top_layers=5 bottom_layers=4 initial_bottom_layers=4
    infill_pattern=grid infill_line_distance=5.33 support_enable=true support_structure=tree
    support_type=everywhere support_line_distance=0 support_wall_count=1 support_z_distance=0.2
    support_top_distance=0.2 support_bottom_distance=0.2 support_roof_enable=true
    support_roof_height=0.4 support_tree_collision_resolution=0.4""".split()


def lowest_z(model: Path) -> float:
    """Of a binary STL."""
    facets = struct.iter_unpack("<12fH", model.read_bytes()[84:])
    return float(min(min(facet[5:12:3]) for facet in facets))


def measure(model: Path, overhang: float) -> Sliced:
    """Slices a binary STL. The minutes are left at 0: the engine's speeds are not the profile's."""
    settings = [*SETTINGS, f"support_angle={overhang}", f"mesh_position_z={-lowest_z(model)}"]
    words = [word for each in settings for word in ("-s", each)]
    fed = {True: 0.0, False: 0.0}
    with tempfile.TemporaryDirectory() as scratch:
        gcode = Path(scratch) / "plate.gcode"
        start = time.perf_counter()
        subprocess.run(["CuraEngine", "slice", "-j", str(DEFINITIONS / "fdmprinter.def.json"),
                        *words, "-e0", "-j", str(DEFINITIONS / "fdmextruder.def.json"), *words,
                        "-l", str(model), "-o", str(gcode)], check=True, capture_output=True)
        seconds = time.perf_counter() - start
        in_support = False
        for line in gcode.read_text().splitlines():
            if line.startswith(";TYPE:"):
                in_support = "SUPPORT" in line
            elif line.startswith("G1 ") and " X" in line and " E" in line:
                fed[in_support] += float(line.partition(" E")[2])
    return Sliced(GRAMS_PER_MM * (fed[True] + fed[False]), GRAMS_PER_MM * fed[True], 0, seconds)
