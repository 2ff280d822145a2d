"""Calibration, and a fitted model on a Dask cluster."""

import pytest
from distributed import Client

import wayfront


@pytest.fixture(scope="module")
def trips(tmp_path_factory):
    path = tmp_path_factory.mktemp("trips") / "trips.csv"
    row = "60.1650,24.9380,60.1730,24.9520,600\n"
    path.write_text("from_lat,from_lon,to_lat,to_lon,duration\n" + 60 * row + "1,2,3,4,soon\n")
    return path


def test_workers_use_a_calibrated_model(root, sample, trips, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.warns(wayfront.DataWarning, match="left out 1 trip of 61"):
        result = wayfront.calibrate(root / "pipeline.toml", trips=trips, output="model.toml")
    fitted = next(row for row in result["accuracy"] if row["model"] == "fitted")
    assert fitted["total_ratio"] == pytest.approx(1)

    job = {"config": root / "pipeline.toml", "settings": {"travel_time.model": "model.toml"}}
    local = wayfront.run(**job, output="local")
    with Client(n_workers=2, processes=False, dashboard_address="127.0.0.1:0") as client:
        remote = wayfront.run(**job, output="remote", client=client)
    assert remote.arcs() == local.arcs()
    assert local.front("depot", "s01")[-1, 1] > sample.front("depot", "s01")[-1, 1]


def test_too_few_trips_are_an_input_error(root, tmp_path):
    trips = tmp_path / "trips.csv"
    trips.write_text("from_lat,from_lon,to_lat,to_lon,duration\n60.16,24.93,60.17,24.95,600\n")
    with pytest.raises(wayfront.Error, match="needs at least 50") as raised:
        wayfront.calibrate(root / "pipeline.toml", trips=trips, output=tmp_path / "model.toml")
    assert raised.value.kind == "input"
    assert not (tmp_path / "model.toml").exists()
