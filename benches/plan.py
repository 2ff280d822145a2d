#!/usr/bin/env python3
"""The time of `plan` for 500 stops in Milan, with two windows each and a break for each vehicle.

Run it with a Python that has pyvroom, such as the .venv of ./test.
"""

import csv
import json
import random
import tempfile
from pathlib import Path
from statistics import median

import vroom
from measure import DATA, Command, timed, wayfront

HOUR = 3600
VEHICLES = 25


def random_problem() -> dict[str, object]:
    with (DATA / "terminals/milan-501-coordinates.csv").open(newline="") as file:
        depot, *points = ([float(row["lon"]), float(row["lat"])] for row in csv.DictReader(file))
    generator = random.Random(1)

    def job(id: int, location: list[float]) -> dict[str, object]:
        starts = [hour * HOUR + generator.randint(0, 2 * HOUR) for hour in (8, 13)]
        windows = [[start, start + 2 * HOUR] for start in starts]
        return {"id": id, "location": location, "service": 300, "time_windows": windows}

    lunch = {"id": 1, "service": 1800, "time_windows": [[11 * HOUR, 13 * HOUR]]}
    vehicle = {"start": depot, "end": depot, "time_window": [7 * HOUR, 18 * HOUR]}
    return {
        "vehicles": [vehicle | {"id": id, "breaks": [lunch]} for id in range(VEHICLES)],
        "jobs": [job(id, point) for id, point in enumerate(points)],
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as dir:
        own, dataset, exported, solution = (
            Path(dir, name) for name in ("own.json", "dataset", "exported.json", "solution.json")
        )
        own.write_text(json.dumps(random_problem()))
        job: Command = ["--network", DATA / "osm/milan.osm.pbf", "--terminals", own]
        model = ["--set", "travel_time.model=typical"]
        timed([wayfront(), "run", *job, *model, "--output", dataset])
        problem: Command = ["--problem", own]
        timed([wayfront(), "export", dataset, "--format", "vroom", *problem, "--output", exported])
        vroom.Input.from_json(exported).solve(exploration_level=0, nb_threads=2).to_json(solution)
        command: Command = [wayfront(), "plan", dataset, solution, *problem]
        seconds = median(timed(command).seconds for _ in range(5))
        summary = json.loads(solution.read_text())["summary"]
    stops = 500 - summary["unassigned"]
    print(f"`plan` takes {seconds:.2f} s for {stops} stops in {summary['routes']} routes.")


if __name__ == "__main__":
    main()
