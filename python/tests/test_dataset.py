"""Reading a dataset, and planning on it."""

import json
import pickle
import shutil
from dataclasses import asdict

import numpy as np
import pytest

import wayfront


@pytest.mark.parametrize("criteria", [2, 3])
def test_fronts_and_matrices_agree_with_the_arcs(grid, criteria):
    dataset = grid(12, criteria=criteria)
    fronts = {}
    for arc in dataset.arcs().to_pylist():
        costs = [arc[name] for name in dataset.criteria]
        fronts.setdefault((arc["from_index"], arc["to_index"]), []).append(costs)
    picks = [dataset.matrices(pick) for pick in ("fastest", "shortest", "ideal")]

    assert dataset.terminals()["id"].to_pylist() == dataset.ids
    assert 0 < len(fronts) < 12 * 11
    for pair in np.ndindex(12, 12):
        front = fronts.get(pair, [])
        assert dataset.front(*(dataset.ids[index] for index in pair)).tolist() == front
        costs = [arc[:2] for arc in front] or [[0, 0] if pair[0] == pair[1] else [np.inf] * 2]
        fastest, shortest = min(costs, key=lambda cost: cost[::-1]), min(costs)
        found = [[matrices.distance[pair], matrices.duration[pair]] for matrices in picks]
        assert found == [fastest, shortest, [shortest[0], fastest[1]]]


def test_plan_equals_the_command(sample, command, tmp_path):
    routes = [["depot", "s02", "s01", "depot"]]
    file = tmp_path / "routes.json"
    file.write_text(json.dumps(routes))
    with pytest.warns(wayfront.DataWarning, match="leave out 38 customers"):
        plan = sample.plan(routes)
        assert sample.plan(file) == plan
    assert asdict(plan) == json.loads(command("plan", sample.dir, file, "--json").stdout)
    assert plan.routes[0].stops == routes[0]


@pytest.mark.filterwarnings("ignore::wayfront.DataWarning")
def test_plan_with_a_margin_equals_the_command(sample, command, tmp_path):
    routes = [["depot", "s02", "s01", "depot"]]
    file = tmp_path / "routes.json"
    file.write_text(json.dumps(routes))
    plan = sample.plan(routes, margin="9h")
    assert plan == sample.plan(file, margin=9 * 3600) == sample.plan(file, margin=np.float64(32400))
    printed = command("plan", sample.dir, file, "--json", "--margin", "9h").stdout
    assert asdict(plan) == json.loads(printed)
    assert plan.margin == 32400 and plan.tight_stops
    for stop in plan.tight_stops:
        assert plan.routes[stop.route - 1].legs[stop.leg - 1].to_id == stop.id


@pytest.mark.filterwarnings("ignore::wayfront.DataWarning")
@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda d: d.front("depot", "s1"), "usage", 'no terminal "s1"'),
        (lambda d: d.matrices("fast"), "usage", 'did you mean "fastest"'),
        (lambda d: d.plan(["depot", "s01", "depot"]), "input", "not a list of stops"),
        (lambda d: d.plan([["depot", "s03", "s02", "depot"]]), "check", 'infeasible at "s02"'),
        (lambda d: d.plan([], margin=-1), "usage", 'the margin "-1" is negative'),
        (lambda d: d.solve(margin="soon"), "usage", "such as 10min"),
        (lambda d: wayfront.open(d.dir / "none"), "input", "holds no dataset"),
        (lambda d: wayfront.run(network="a", settings={"serach.epsilon": 1}), "usage", "search"),
    ],
)
def test_errors_have_a_kind_and_survive_pickling(sample, call, kind, words):
    with pytest.raises(wayfront.Error, match=words) as raised:
        call(pickle.loads(pickle.dumps(sample)))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.kind, str(copy)) == (kind, str(raised.value))


def test_damaged_arcs_are_not_read(sample, tmp_path):
    copy = shutil.copytree(sample.dir, tmp_path / "copy")
    shutil.copy(copy / "arcs/part-00001.parquet", copy / "arcs/part-00000.parquet")
    with pytest.raises(wayfront.Error, match="part-00000"):
        wayfront.open(copy).arcs()
