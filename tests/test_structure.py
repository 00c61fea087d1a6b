"""Each package's map is complete, and no modules import each other in a circle."""

import ast
import re
import tomllib
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["importlinter"]["root_packages"]
# These hold the same things in every package.
UNMAPPED = {"web", "api", "migrations", "management", "templatetags"}
MAPPED = sorted(
    folder.as_posix()
    for package in PACKAGES
    for path in (ROOT / package).rglob("__init__.py")
    if not UNMAPPED & set((folder := path.parent.relative_to(ROOT)).parts)
)


def named_in_map(folder):
    """The names that open the docstring's entries, which read "- `module`, `room/`: words"."""
    text = ast.get_docstring(ast.parse((folder / "__init__.py").read_text())) or ""
    entries = re.findall(r"^- (`[^:\n]+`): \S", text, re.MULTILINE)
    return {name for entry in entries for name in re.findall(r"`(\w+)/?`", entry)}


def modules_in(folder):
    rooms = {path.parent.name for path in folder.glob("*/__init__.py")} - UNMAPPED
    return rooms | {path.stem for path in folder.glob("*.py")} - {"__init__"}


def circle_in(packages):
    graph = grimp.build_graph(*packages, exclude_type_checking_imports=True, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return []


@pytest.mark.parametrize("package", MAPPED)
def test_a_map_names_every_module_and_none_that_is_gone(package):
    named, present = named_in_map(ROOT / package), modules_in(ROOT / package)
    assert sorted(present - named) == [], f"{package}/__init__.py lacks entries"
    assert sorted(named - present) == [], f"{package}/__init__.py names modules that are gone"


def test_no_modules_import_each_other_at_run_time():
    assert circle_in(PACKAGES) == []


@pytest.mark.parametrize(
    ("opening", "circle"),
    [("def late():", {"planted.a", "planted.b"}), ("if TYPE_CHECKING:", set())],
)
def test_a_late_import_makes_a_circle_and_one_for_types_does_not(
    opening, circle, tmp_path, monkeypatch
):
    (folder := tmp_path / "planted").mkdir()
    (folder / "__init__.py").touch()
    (folder / "a.py").write_text("import planted.b\n")
    (folder / "b.py").write_text(f"{opening}\n    import planted.a\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert set(circle_in(["planted"])) == circle
