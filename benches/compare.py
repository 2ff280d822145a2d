#!/usr/bin/env python3
"""Compares the time of `wayfront run` with label-setting, and with OSRM if it is available.

Without --network it runs the standard jobs in $WAYFRONT_TEST_DATA, or else the sample.
"""

import argparse
import importlib.util
import sys
import tempfile
from pathlib import Path

import measure
from measure import DATA, ROOT, Job

STANDARD = ["dc-501", "ri-501", "milan-501", "ny-101", "ny-201-manhattan", "ri-26"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--network", type=Path, nargs="+", help="an OSM extract, or DIMACS files")
    add("--terminals", type=Path, help="a terminal list (default: 101 sampled terminals)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="any wayfront setting")
    add("--only", nargs="+", choices=STANDARD, default=STANDARD, help="some standard jobs")
    add("--threads", type=int, default=1)
    add("--repeats", type=int, default=5, help="runs of wayfront; the median is reported")
    add("--patience", type=float, default=15, help="seconds before label-setting is sampled")
    installed = Path(sys.executable) if importlib.util.find_spec("osrm") else None
    add("--osrm", type=Path, default=installed, help="a Python that has osrm-bindings")
    return parser.parse_args()


def jobs(arguments: argparse.Namespace) -> list[Job]:
    if arguments.network:
        sampled = () if arguments.terminals else ("terminals.count=101",)
        network = tuple(arguments.network)
        return [Job(network[0].name, network, arguments.terminals, sampled)]
    if DATA.is_dir():
        return [measure.graph_job(name.split("-")[0], name) for name in arguments.only]
    sample = (ROOT / "data" / "helsinki.osm.pbf",)
    return [Job("helsinki", sample, settings=("terminals.count=101",))]


def compare(job: Job, arguments: argparse.Namespace, scratch: Path) -> None:
    dataset, threads = scratch / "dataset", arguments.threads
    run = measure.run(job, dataset, threads, arguments.repeats)
    osrm = None
    if arguments.osrm and job.terminals and job.network[0].name.endswith(".pbf"):
        osrm = measure.osrm(arguments.osrm, job, scratch, threads)
    baseline = measure.label_setting(job, dataset, run, threads, arguments.patience)
    ratios = [f"{s / run.seconds:,.1f}× ({s:,.1f} s)" if s else "" for s in [baseline, osrm]]
    size = f"{run.arc_bytes / max(run.arcs, 1):.1f}"
    measure.print_row(
        job.name, f"{run.arcs:,}", f"{run.seconds:.2f} s", f"{run.peak_mb:.0f} MB", size, *ratios
    )


def main() -> None:
    arguments = parse_arguments()
    measure.wayfront()
    print(f"On {arguments.threads} thread(s). A ratio is the other time / wayfront's time.\n")
    measure.print_header(
        "Job", "Arcs", "wayfront", "Peak", "Bytes per arc", "label-setting", "OSRM"
    )
    for job in jobs(arguments):
        with tempfile.TemporaryDirectory() as scratch:
            compare(job.setting(*arguments.set), arguments, Path(scratch))


if __name__ == "__main__":
    main()
