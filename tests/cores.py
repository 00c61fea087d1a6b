"""The plugin with which bin/test spreads a run over every core, unless told otherwise."""

import os
from pathlib import Path

import pytest

FEW_FILES = 3


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    option = config.option
    is_worker = hasattr(config, "workerinput")
    if hasattr(option, "numprocesses") and not is_worker:
        if option.numprocesses is None and not option.tx and not _is_better_alone(config):
            # One more than the cores, as many tests wait for a server or a browser.
            option.numprocesses = len(os.sched_getaffinity(0)) + 1
        if option.numprocesses and option.dist == "no":
            # Keeps neighbours together, which share a browser, and leaves no process idle.
            option.dist = "worksteal"
    return (yield)


def _is_better_alone(config):
    """Each process starts its own servers, which a few files seldom repay, and has no terminal."""
    option = config.option
    paths = {Path(each.partition("::")[0]) for each in config.args}
    is_small = len(paths) <= FEW_FILES and all(path.is_file() for path in paths)
    needs_terminal = option.usepdb or option.trace or option.capture == "no"
    return is_small or needs_terminal or option.stepwise or option.collectonly
