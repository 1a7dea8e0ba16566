"""Runs the searches of two builds of bin/pamo on the same scenes, turn by turn, and prints a row for each."""

import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Run = dict[str, Any]

# The default search was tuned on none of these. Each begins ten scenes of each of the three layouts.
FIRST_SEEDS = (3001, 3011, 3021, 3031)


def bench(pamo: Path, *arguments: object) -> list[Run]:
    command = [str(pamo), "bench", "--baseline=false", "--json", "--each", *map(str, arguments)]
    runs: list[Run] = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["runs"]
    return runs


def side_by_side(builds: dict[str, Path], scenes: list[Path], *arguments: str) -> dict[str, list[Run]]:
    """Takes turns scene by scene, so that a busy spell slows both."""
    runs: dict[str, list[Run]] = {name: [] for name in builds}
    for scene in scenes:
        for name, pamo in builds.items():
            runs[name] += bench(pamo, scene, *arguments)
    return runs


def compare_default(builds: dict[str, Path], folder: Path) -> None:
    for seed in FIRST_SEEDS:
        bench(builds["pamo"], "--sealed", folder, "--seed", seed, "--timeout", "1ms")
    scenes = sorted(folder.glob("*-[0-9]*[0-9].yaml"))
    runs = side_by_side(builds, scenes, "--timeout", "3s", "--repeat", "3")
    by_both = [i for i in range(len(scenes)) if all(its[i].get("front") for its in runs.values())]
    print(f"The default search, on {len(scenes)} generated scenes that need a push:")
    for name, its in runs.items():
        solved = [run for run in its if run.get("front")]
        times = sorted(1000 * run["cpu_seconds"] for run in solved)
        duration = sum(its[i]["front"][0]["duration"] for i in by_both)
        print(
            f"  {name:9} {len(solved)} solved, in a median {statistics.median(times):.0f} ms,"
            f" {times[len(times) * 9 // 10]:.0f} ms at the 90th percentile and {times[-1]:.0f} ms at worst;"
            f" the plans that both have last {duration:.0f} s"
        )


def compare_proofs(builds: dict[str, Path], folder: Path) -> None:
    print(f"rc, proved optimal within 2 s, on the scenes of {folder}:")
    scenes = sorted(folder.glob("*.yaml"))
    for name, its in side_by_side(builds, scenes, "--algorithm", "rc", "--timeout", "2s").items():
        families: dict[str, list[bool]] = {}
        for run in its:
            families.setdefault(run["family"], []).append(run["status"] == "optimal")
        print(f"  {name:9}", ", ".join(f"{family} {sum(ends)} of {len(ends)}" for family, ends in families.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path)
    parser.add_argument("pamo", type=Path)
    parser.add_argument("scenes", type=Path, nargs="?", help="a folder of them for rc; without it, rc is left out")
    args = parser.parse_args()
    builds = {"baseline": args.baseline.resolve(), "pamo": args.pamo.resolve()}
    with tempfile.TemporaryDirectory() as folder:
        compare_default(builds, Path(folder))
    if args.scenes:
        compare_proofs(builds, args.scenes)


if __name__ == "__main__":
    main()
