"""How many processes bin/test's plugin starts, on a suite of two tiny files."""

import os
import subprocess
import sys

import pytest

from tests.processes import CHECKOUT

REPORTING_TEST = """
import os, pathlib
def test_it():
    pathlib.Path("workers").write_text(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "0"))
"""


@pytest.mark.parametrize(
    ("arguments", "workers"),
    [
        ("", 2),
        ("-n 1 test_a.py", 1),
        ("-n 0", 0),
        ("-p no:xdist.plugin", 0),
        ("--pdb", 0),
        ("-s", 0),
        ("test_a.py::test_it", 0),
    ],
)
def test_workers_on_one_core(tmp_path, arguments, workers):
    for name in ("test_a.py", "test_b.py"):
        (tmp_path / name).write_text(REPORTING_TEST)
    plugins = ["-p", "tests.cores"] + ["-p", "xdist.plugin"] * ("no:xdist" not in arguments)
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    subprocess.run(
        [*one_core, sys.executable, "-m", "pytest", *plugins, *arguments.split()],
        cwd=tmp_path,
        env={
            "PYTHONPATH": str(CHECKOUT),
            "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
            "PATH": os.defpath,
        },
        check=True,
    )
    assert (tmp_path / "workers").read_text() == str(workers)
