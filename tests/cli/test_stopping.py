"""Ctrl-C, and a solver that cannot be loaded."""

import os
import platform
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

from campata.analysis.opensees import runtime
from campata.cli.commands import app
from campata.examples import bundled


def living(group):
    found = []
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, own, *_ = file.read_text(encoding="utf-8").rpartition(")")[2].split()
            found += [file] * (int(own) == group and state != "Z")
    return found


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("jobs", "send"), [(1, "kill"), (2, "kill"), (2, "killpg")])
def test_ctrl_c_stops_a_batch(jobs, send, tmp_path):
    """The message about the first file shows that the batch is under way."""
    names = [f"{number}.toml" for number in range(6)]
    for name in names:
        (tmp_path / name).write_text(bundled()["building"].text, encoding="utf-8")
    command = [sys.executable, "-m", "campata.cli", "check", "absent.toml", *names, f"-j{jobs}", "--json", "o.json"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert b"absent.toml" in process.stderr.readline()
            getattr(os, send)(process.pid, signal.SIGINT)
            assert (process.communicate(timeout=5)[1], process.returncode) == (b"", -signal.SIGINT)
            deadline = time.monotonic() + 2
            while living(process.pid) and time.monotonic() < deadline:
                time.sleep(0.01)
            assert not living(process.pid)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert sorted(path.name for path in tmp_path.iterdir()) == names


@pytest.mark.parametrize(
    ("line", "system", "machine", "words"),
    [
        ("check m.toml", "Windows", "AMD64", "64-bit Python 3.11 or 3.12"),
        ("check m.toml absent.toml", "Linux", "aarch64", "no build for this kind of computer"),
        ("validate", "Darwin", "x86_64", "no build for Intel Macs"),
    ],
)
def test_a_solver_that_cannot_load_is_named_with_its_cure(line, system, machine, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.toml").write_text(bundled()["beam"].text, encoding="utf-8")
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    runtime.opensees.cache_clear()
    result = CliRunner().invoke(app, line.split())
    assert (result.exit_code, "Campata itself failed" in result.stderr) == (70, False)
    assert all(part in result.stderr for part in ("OpenSeesPy", words, "uv tool install --reinstall --python"))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_solver_needs_no_fortran_library_of_the_system():
    code = f"import {runtime.__name__} as runtime; runtime.opensees(); print(open('/proc/self/maps').read())"
    maps = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True).stdout
    used = [line for line in maps.splitlines() if re.search(r"/lib(quadmath|gfortran|blas|lapack)\.so", line)]
    assert used
    assert all("openseespylinux" in line for line in used)
