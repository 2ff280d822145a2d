"""The oldest and the newest Parquet readers find the same values in every kind of table."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pyarrow.parquet
import pytest

import wayfront

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
OLDEST = [pin.split("==") for pin in PROJECT["dependency-groups"]["oldest-readers"]]
NEWEST = [[name, None] for name in ["datafusion", "duckdb", "fastparquet", "polars"]]

# The costs of a star's links. Their deltas need 1 to 5 bytes.
LONGEST_LINKS = [20, 5_000, 1_000_000, 300_000_000, 2_000_000_000]


def write_star(folder, longest, rays):
    """A DIMACS graph with node 1 in its centre, and its terminals. Gives the options of `run`."""
    folder.mkdir()
    lengths = {ray + 2: longest if ray == 1 else 1 + ray * longest // 500 for ray in range(rays)}
    links = "".join(f"a 1 {node} {cost}\na {node} 1 1\n" for node, cost in lengths.items())
    (folder / "star.gr").write_text(f"p sp {rays + 1} {2 * rays}\n{links}")
    (folder / "list.csv").write_text("id,node\n" + "".join(f"é{n},{n}\n" for n in [1, *lengths]))
    graph = folder / "star.gr"
    return ["--network", graph, "--network", graph, "--terminals", folder / "list.csv"]


@pytest.fixture(scope="module")
def tables(tmp_path_factory, command, root):
    folder = tmp_path_factory.mktemp("readers")
    city = ["--network", root / "data/helsinki.osm.pbf", "--set", "terminals.count=17"]
    jobs = {
        "sample": [root / "pipeline.toml"],
        "edges": [*city, "--set", "output.paths=edges"],
        "lines": [*city, "--set", "output.paths=geometry"],
        "far": [*city, "--set", "terminals.count=90", "--set", "search.neighbours=40"],
        "one-row": [*write_star(folder / "pair", 9, 1), "--set", "output.paths=edges"],
        **{str(cost): write_star(folder / f"star-{cost}", cost, 40) for cost in LONGEST_LINKS},
    }
    # The last terminal of this graph reaches no other, so its part has no rows.
    jobs["empty-part"] = write_star(folder / "dead-end", 9, 16)
    graph = folder / "dead-end/star.gr"
    graph.write_text(graph.read_text().replace("a 17 1 ", "a 1 17 "))
    for name, options in jobs.items():
        command("run", *options, "--set", "output.report=false", "--output", name, cwd=folder)
    return sorted([*folder.glob("*/arcs"), *folder.glob("*/*.parquet")])


def read(reader, tables, **environment):
    script = Path(__file__).with_name("read_tables.py")
    done = subprocess.run(
        [sys.executable, script, reader, *tables], capture_output=True, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def expected(tables):
    return read("pyarrow", tables)["tables"]


@pytest.mark.parametrize(("reader", "version"), OLDEST + NEWEST)
def test_a_reader_finds_every_value(reader, version, tables, expected):
    if version:
        found = read(reader, tables, PYTHONPATH=str(Path(sys.prefix, "oldest-readers")))
        assert found["version"] == version, "./test installs the oldest readers"
    else:
        found = read(reader, tables)
    wrong = [
        f"{table.parent.name}/{table.name}: {column}"
        for table, ours, theirs in zip(tables, expected, found["tables"], strict=True)
        for column in ours
        if ours[column] != theirs[column]
    ]
    assert not wrong


def test_wide_costs_are_those_of_the_graph(tables, expected):
    arcs = {t.parent.name: rows for t, rows in zip(tables, expected, strict=True) if t.is_dir()}
    for longest in LONGEST_LINKS:
        assert arcs[str(longest)]["distance"][:3] == [1, longest, 1 + 2 * longest // 500]


def test_pyarrow_can_use_the_statistics_of_doubles(tables):
    checked = 0
    for path in (part for table in tables for part in [*table.glob("*.parquet")] or [table]):
        file = pyarrow.parquet.ParquetFile(path)
        for group in range(file.num_row_groups):
            values = file.read_row_group(group)
            for chunk in file.metadata.row_group(group).to_dict()["columns"]:
                if chunk["physical_type"] != "DOUBLE":
                    continue
                if known := values[chunk["path_in_schema"]].drop_null().to_pylist():
                    statistics = chunk["statistics"] or {}
                    assert (statistics.get("min"), statistics.get("max")) == (
                        min(known),
                        max(known),
                    )
                    checked += 1
    assert checked > 50


def test_a_replaced_dataset_is_not_mixed_with_the_new_one(grid):
    old = grid(5)
    terminals = old.terminals()
    grid(5, output=old.dir, force=True)
    assert old.terminals() == terminals
    grid(5, {"terminals.seed": 2}, output=old.dir)
    for read_table in [old.terminals, old.arcs]:
        with pytest.raises(wayfront.Error, match="was replaced") as caught:
            read_table()
        assert caught.value.kind == "machine"
