#!/usr/bin/env python3
"""What the multigraph saves: the study of docs/studies.md, on the data in $WAYFRONT_TEST_DATA.

Run it with a Python that has the package, PyVRP and OR-Tools, such as the .venv of ./test.
"""

import argparse
import math
import runpy
import tempfile
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

import pyvrp
from measure import DATA, ROOT, graph_job, print_header, print_row
from pyvrp.stop import StoppingCriterion

import wayfront
from wayfront._model import Model
from wayfront._native import Problem

MAPS = {
    "milan": [DATA / "osm" / "milan.osm.pbf"],
    "portland": [DATA / "osm" / "portland.osm.pbf"],
    "dc": list(graph_job("dc").network),
}
SEEDS = range(1, 6)

#: For each method, the share of the fastest matrix's distance that it saves. NaN if infeasible.
Savings = dict[str, float]


def cpu_seconds(seconds: float) -> StoppingCriterion:
    """Unlike the wall clock, this does not depend on the machine's load."""
    end = time.process_time() + seconds
    return lambda best_cost: time.process_time() > end


def on_matrix(
    dataset: wayfront.Dataset, pick: wayfront.Pick, seconds: float
) -> tuple[float, float]:
    """The total distance of PyVRP's routes: according to the matrix, and after `plan`.

    PyVRP has the penalties that `solve` uses, so that no saving comes from tuning.
    """
    stop, problem = cpu_seconds(seconds), Problem(dataset._native, pick, None, None)
    model = Model(problem, seed=0)
    parts = model.data, model.penalties, model.local_search, model.first_solution()
    best = pyvrp.IteratedLocalSearch(*parts).run(stop, collect_stats=False).best
    if not best.is_feasible():
        return math.nan, math.nan
    routes, distance = model.routes(best), dataset.matrices(pick).distance
    matrix_distance = sum(distance[route[:-1], route[1:]].sum() for route in routes)
    plan = dataset.plan([dataset.ids[stop] for stop in route] for route in routes)
    return matrix_distance, plan.distance


def instance(name: str, customers: int, seed: int, dir: Path, prune: bool) -> wayfront.Dataset:
    terminals = {"count": customers + 1, "seed": seed}
    windows = {"mode": "generate", "prune": prune}
    settings: dict[str, object] = {"terminals": terminals, "time_windows": windows}
    if name != "dc":
        settings["travel_time"] = {"model": "typical"}
    return wayfront.run(network=MAPS[name], settings=settings, output=dir / f"{name}-{prune}")


def compare(name: str, customers: int, seed: int, seconds: float, dir: Path) -> Savings:
    # The matrix of shortest paths ignores time windows, so it needs the unpruned fronts.
    dataset, unpruned = (instance(name, customers, seed, dir, prune) for prune in (True, False))
    fastest, fastest_planned = on_matrix(dataset, "fastest", seconds)
    _, ideal_planned = on_matrix(dataset, "ideal", seconds)
    distances = {
        "shortest matrix": on_matrix(unpruned, "shortest", seconds)[0],
        "fastest, then `plan`": fastest_planned,
        "ideal, then `plan`": ideal_planned,
        "`solve`": dataset.solve(cpu_seconds(seconds)).distance,
    }
    if customers <= 20:
        exact = runpy.run_path(str(ROOT / "examples" / "with_cp_sat.py"))["solve"]
        plan, is_proven = exact(dataset, effort=60)
        distances["proven optimum"] = plan.distance if is_proven else math.nan
    return {method: 1 - distance / fastest for method, distance in distances.items()}


def summarise(name: str, rows: Sequence[Savings]) -> None:
    def cell(method: str) -> str:
        found = [row[method] for row in rows if not math.isnan(row[method])]
        mean = f"{fmean(found):.1%}" if found else "none"
        return mean if len(found) == len(rows) else f"{mean} ({len(rows) - len(found)} failed)"

    print_row(name, *map(cell, rows[0]))


def study(customers: int, seconds: float, dir: Path) -> None:
    print(f"\n{customers} customers, {seconds} CPU seconds per method\n")
    all_rows: list[Savings] = []
    for name in MAPS:
        rows = [compare(name, customers, seed, seconds, dir) for seed in SEEDS]
        if not all_rows:
            print_header("Map", *rows[0])
        summarise(name, rows)
        all_rows += rows
    summarise("all", all_rows)
    if "proven optimum" in all_rows[0]:
        matched = sum(math.isclose(row["`solve`"], row["proven optimum"]) for row in all_rows)
        print(f"\n`solve` found the proven optimum of {matched} of {len(all_rows)} instances.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5, help="of CPU for each solver run")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", pyvrp.exceptions.PenaltyBoundWarning)
    with tempfile.TemporaryDirectory() as dir:
        study(100, arguments.seconds, Path(dir))
        study(12, arguments.seconds / 20, Path(dir))


if __name__ == "__main__":
    main()
