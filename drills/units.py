"""Reads the files in deploy/ as systemd would, so that the drill runs their very commands."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

from drills.checks import confirm
from drills.installation import CHECKOUT, NOVATE

DEPLOY = CHECKOUT / "deploy"
INSTALLED = "/opt/novate/bin/novate"


def example_settings() -> dict[str, str]:
    return dict(re.findall(r"(?m)^(\w+)=(.*)$", (DEPLOY / "novate.env").read_text()))


def install(folder: Path) -> Path:
    """A copy of the units, whose one change is that `novate` is this checkout's."""
    folder.mkdir()
    program = folder / "novate"
    program.write_text(f'#!/bin/sh\nexec {shlex.join(NOVATE)} "$@"\n')
    program.chmod(0o700)
    for unit in DEPLOY.glob("novate-*"):
        (folder / unit.name).write_text(unit.read_text().replace(INSTALLED, str(program)))
    return folder


def confirm_sound(folder: Path) -> None:
    if not (analyze := shutil.which("systemd-analyze")):
        print("  --  there is no systemd-analyze here to verify the units")
        return
    units = [str(unit).replace("@.", "@8000.") for unit in folder.glob("novate-*")]
    done = subprocess.run([analyze, "verify", *units], capture_output=True, text=True)
    complaints = (done.stdout + done.stderr).strip()
    claim = f"systemd-analyze finds nothing in the {len(units)} units {complaints}"
    confirm(not done.returncode and not complaints, claim.strip())


def command_of(folder: Path, name: str, settings: dict[str, str]) -> list[str]:
    """`name` is such as `novate-web@8000`."""
    template, at, instance = name.partition("@")
    text = (folder / f"{template}{at}.service").read_text()
    (line,) = re.findall(r"(?m)^ExecStart=(.*)$", text)
    expansions = {"%i": instance, "%%": "%", "$$": "$"}
    expansions |= {f"${{{variable}}}": value for variable, value in settings.items()}
    return [
        re.sub(r"%.|\$\$|\$\{\w+\}", lambda found: expansions[found[0]], word)
        for word in shlex.split(line)
    ]
