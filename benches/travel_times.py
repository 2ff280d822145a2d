#!/usr/bin/env python3
"""The accuracy of each travel time model on taxi trips: the study of docs/studies.md.

The trips are split at random into a training set and a test set. `calibrate` sees only the first,
and `front` predicts the second, so the figures are those of the models as a run applies them.
"""

import argparse
import csv
import json
import random
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import DATA, Command, print_header, print_row, timed, wayfront

CITIES = ("porto", "midtown")
TEST_TRIPS = 1000
SMALL_TRAINING_SET = 300

Row = dict[str, str]
#: For each model, the observed and the predicted seconds of each test trip.
Predictions = dict[str, list[tuple[float, float]]]


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path: Path, rows: Sequence[Row]) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def fastest_seconds(network: Path, pairs: Path, model: str | Path) -> list[float | None]:
    command: Command = [wayfront(), "front", "--network", network, "--pairs", pairs, "--quiet"]
    options = ["--weights", "duration=1", "--json", "--set", f"travel_time.model={model}"]
    lines = timed([*command, *options]).output.splitlines()
    fronts = [json.loads(line)["arcs"] for line in lines if line.startswith("{")]
    return [arcs[0]["costs"][1] if arcs else None for arcs in fronts]


def calibrate(network: Path, trips: Sequence[Row], model: Path) -> Path:
    table = write_rows(model.with_suffix(".csv"), trips)
    timed([wayfront(), "calibrate", "--network", network, "--trips", table, "--output", model])
    return model


def predict(city: str, seed: int, dir: Path) -> Predictions:
    network, trips = DATA / "trips" / f"{city}.osm.pbf", read_rows(DATA / "trips" / f"{city}.csv")
    # Every second trip was used to choose the values of `typical`, and so is never a test trip.
    generator, unseen = random.Random(seed), trips[::2]
    generator.shuffle(unseen)
    test, training = unseen[:TEST_TRIPS], unseen[TEST_TRIPS:] + trips[1::2]
    generator.shuffle(training)
    ends = [{end: f"{t[f'{end}_lat']},{t[f'{end}_lon']}" for end in ("from", "to")} for t in test]
    pairs = write_rows(dir / "pairs.csv", ends)
    models: dict[str, str | Path] = {
        "speed-limit": "speed-limit",
        "typical": "typical",
        "fitted": calibrate(network, training, dir / "all.toml"),
        "fitted to 300 trips": calibrate(network, training[:SMALL_TRAINING_SET], dir / "few.toml"),
    }
    return {
        name: [
            (float(trip["duration_s"]), seconds)
            for trip, seconds in zip(test, fastest_seconds(network, pairs, model), strict=True)
            if seconds
        ]
        for name, model in models.items()
    }


def accuracy(splits: Sequence[Sequence[tuple[float, float]]]) -> str:
    errors = [statistics.median(abs(p / o - 1) for o, p in trips) for trips in splits]
    totals = [sum(p for _, p in trips) / sum(o for o, _ in trips) for trips in splits]
    spread = f"{min(errors):.1%} to {max(errors):.1%}"
    return f"{statistics.fmean(errors):.1%} ({spread}) | {statistics.fmean(totals):.2f}"


def plot(results: dict[str, Predictions], path: Path) -> None:
    from matplotlib import pyplot

    models = ("speed-limit", "typical", "fitted")
    figure, rows = pyplot.subplots(
        2, 3, figsize=(8, 5.6), sharex=True, sharey=True, layout="constrained"
    )
    for (city, predictions), row in zip(results.items(), rows, strict=True):
        for model, axes in zip(models, row, strict=True):
            observed, predicted = zip(
                *((o / 60, p / 60) for o, p in predictions[model]), strict=True
            )
            axes.plot([0, 30], [0, 30], color="#555555", linewidth=1)
            axes.scatter(observed, predicted, s=5, alpha=0.35, color="#0072b2", linewidths=0)
            axes.set(title=f"{city.title()}: {model}", xlim=(0, 30), ylim=(0, 30), aspect="equal")
    figure.supxlabel("Observed minutes")
    figure.supylabel("Predicted minutes")
    figure.savefig(path, dpi=100)


def compare_with_routers(dir: Path) -> None:
    """Andorra is mostly open mountain road, and has no trips. Other routers are the reference."""
    terminals = read_rows(DATA / "terminals" / "andorra-30-coordinates.csv")
    points = {row["id"]: f"{row['lat']},{row['lon']}" for row in terminals}
    rows = read_rows(DATA / "references" / "andorra-30-durations.csv")
    ends = [{"from": points[row["from_id"]], "to": points[row["to_id"]]} for row in rows]
    pairs = write_rows(dir / "pairs.csv", ends)
    print_header("Andorra, median ratio", "To Valhalla", "To OSRM")
    for model in ("speed-limit", "typical"):
        ours = list(
            zip(rows, fastest_seconds(DATA / "osm/andorra.osm.pbf", pairs, model), strict=True)
        )
        ratios = [
            statistics.median(seconds / float(row[router]) for row, seconds in ours if seconds)
            for router in ("valhalla_s", "osrm_s")
        ]
        print_row(model, *(f"{ratio:.2f}" for ratio in ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--splits", type=int, default=5)
    parser.add_argument("--plot", type=Path, help="draw the first split here; needs matplotlib")
    parser.add_argument("--errors", type=Path, help="write the input of benches/margins.py here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as dir:
        splits = {
            c: [predict(c, seed, Path(dir)) for seed in range(arguments.splits)] for c in CITIES
        }
        print_header("Model", *(name for city in CITIES for name in (city.title(), "Total")))
        for model in splits[CITIES[0]][0]:
            print_row(model, *(accuracy([split[model] for split in splits[c]]) for c in CITIES))
        print()
        compare_with_routers(Path(dir))
    first = {city: splits[city][0] for city in CITIES}
    if arguments.plot:
        plot(first, arguments.plot)
    if arguments.errors:
        trips = [trip for predictions in first.values() for trip in predictions["fitted"]]
        write_rows(
            arguments.errors, [{"observed_s": str(o), "predicted_s": str(p)} for o, p in trips]
        )


if __name__ == "__main__":
    main()
