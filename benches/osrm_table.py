"""Runs OSRM from an extract to one table: `osrm_table.py MAP.osm.pbf TERMINALS.csv THREADS`."""

import csv
import subprocess
import sys
from pathlib import Path

import osrm


def main() -> None:
    extract, terminals, threads = sys.argv[1:]
    package = Path(osrm.__file__).parent
    base = extract.removesuffix(".osm.pbf") + ".osrm"
    profile = package / "share" / "profiles" / "car.lua"
    tools = package / "bin"
    subprocess.run([tools / "osrm-extract", extract, "-p", profile, "-t", threads], check=True)
    subprocess.run([tools / "osrm-contract", base, "-t", threads], check=True)
    with open(terminals) as listed:
        points = [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(listed)]
    engine = osrm.OSRM(storage_config=base, algorithm="CH", use_shared_memory=False)
    table = engine.Table(
        osrm.TableParameters(coordinates=points, annotations=["distance", "duration"])
    )
    if len(table["durations"]) != len(points):
        sys.exit("OSRM returned an incomplete table")


if __name__ == "__main__":
    main()
