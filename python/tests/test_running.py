"""Building datasets: from Python and through the wheel's command."""

import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import wayfront

#: The plain algorithm makes a job last long enough to be stopped part-way.
SLOW = {"search.algorithm": "label-correcting", "time_windows.mode": "none"}


def parts(dir):
    return {file.name: file.read_bytes() for file in (dir / "arcs").iterdir()}


def wait_for_a_part(dir, is_running):
    while not any(dir.glob("_staging/*/part-*")):
        assert is_running()
        time.sleep(0.005)


def test_run_equals_the_command(root, command, tmp_path, monkeypatch):
    monkeypatch.chdir(root)
    settings = {"vehicle": {"avoid": ["toll"], "speed_factor": np.float32(0.5)}}
    dataset = wayfront.run(output=tmp_path / 'a "b" ä', settings=settings, threads=1)
    flags = ["--set", 'vehicle.avoid=["toll"]', "--set", "vehicle.speed_factor=0.5"]
    command("run", "--output", tmp_path / "command", *flags)
    assert parts(dataset.dir) == parts(tmp_path / "command")


def test_the_command_passes_on_exit_codes(command, tmp_path):
    assert command("--version").stdout == f"wayfront {wayfront.__version__}\n"
    command("fly", code=2)
    assert "holds no dataset" in command("plan", tmp_path, "routes.json", code=3).stderr


@pytest.mark.parametrize("through", ["command", "function"])
def test_ctrl_c_stops_a_run(root, program, tmp_path, through):
    settings = {"terminals.count": 700, **SLOW}
    if through == "command":
        flags = [f"--set={key}={value}" for key, value in settings.items()]
        line, code, last = [program, "run", "--output", tmp_path, *flags], 130, "stopped by SIGINT"
    else:
        script = f"import sys, wayfront; wayfront.run(output=sys.argv[1], settings={settings})"
        line, code, last = [sys.executable, "-c", script, tmp_path], -2, "KeyboardInterrupt"
    with subprocess.Popen(
        line,
        cwd=root,
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs, and so maybe these tests, with SIGINT ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_for_a_part(tmp_path, lambda: process.poll() is None)
        process.send_signal(signal.SIGINT)
        assert last in process.communicate()[1].splitlines()[-1]
    assert process.returncode == code
    assert not (tmp_path / "manifest.json").exists()
