"""The record of each release: `offered/COMMIT/`, with a YAML file for each area."""

import tomllib
from pathlib import Path

import yaml

CHECKOUT = Path(__file__).resolve().parents[3]
RECORDS = CHECKOUT / "tests" / "releases" / "offered"
_PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())
PACKAGES = _PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def releases():
    return sorted(folder.name for folder in RECORDS.iterdir() if folder.is_dir())


def read(release, area):
    with (RECORDS / release / f"{area}.yaml").open(encoding="utf-8") as file:
        return yaml.load(file, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def write(folder, area, offered):
    # A line for each item: a list of words stays on its line, and a mapping never does.
    style = False if area == "python" else None
    text = yaml.safe_dump(offered, default_flow_style=style, sort_keys=False, width=10_000)
    heading = "# Written by `python -m tests.releases.surface`. Never edit it.\n"
    (folder / f"{area}.yaml").write_text(heading + text, encoding="utf-8")
