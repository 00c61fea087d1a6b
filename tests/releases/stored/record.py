"""Records what a release stores: `.venv/bin/python -m tests.releases.stored.record COMMIT NAME`."""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import django

HERE = Path(__file__).resolve().parent
STORY = "from tests.releases.stored.story import week"


def record(commit, folder):
    from tests.releases.stored.recording import hash_migrations
    from tests.releases.stored.running import new_site
    from tests.releases.stored.story.facts import DAYS

    with tempfile.TemporaryDirectory() as scratch:
        release, draft = Path(scratch, "release"), Path(scratch, "draft")
        _unpack(commit, release)
        draft.mkdir()
        with new_site(release) as site:
            site.shell(f"{STORY}; week.play()")
            site.output_of("audit")
            site.output_of("backup", draft / "house.novate")
            names = site.shell("from settlement.reports import REPORTS; print(*REPORTS)").split()
            reports = site.reports(dict.fromkeys(names, DAYS))
            postgresql = (site.path / "postgres/data/PG_VERSION").read_text().strip()
        with new_site(release) as site:
            site.shell(f"{STORY}; week.play_demo()")
            site.output_of("audit")
            site.output_of("backup", draft / "demo.novate")
        given = {n: {d: lines for d, lines in days.items() if lines} for n, days in reports.items()}
        _write(draft / "reports.json", given)
        about = {"commit": commit, "postgresql": postgresql, "migrations": hash_migrations(release)}
        _write(draft / "release.json", about)
        shutil.copytree(draft, folder, copy_function=shutil.copyfile)


def _unpack(commit, release):
    """The release's own code, with today's story beside its tests."""
    release.mkdir()
    checkout = HERE.parents[2]
    archive = subprocess.check_output(["git", "archive", commit], cwd=checkout)
    subprocess.run(["tar", "--extract", "--directory", release], input=archive, check=True)
    shutil.copytree(HERE, release / HERE.relative_to(checkout), dirs_exist_ok=True)


def _write(path, content):
    path.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Record what a release stores.")
    parser.add_argument("commit")
    parser.add_argument("name", help="a new folder beside this file, such as format-2")
    arguments = parser.parse_args()
    if not arguments.name.startswith("format-") or (HERE / arguments.name).exists():
        parser.error("the name must start with format- and be new: a recording is never replaced")
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.novate.settings"
    django.setup()
    record(arguments.commit, HERE / arguments.name)
