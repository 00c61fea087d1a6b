"""Lose the database's disk, and recover to a chosen moment: the embedded server, then another."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

import psutil

from drills import external
from drills.checks import Failed, confirm, confirm_soon, heading
from drills.home import DrillHome
from drills.installation import CHECKOUT, Installation
from drills.market import Market, open_market
from drills.processes import kill
from novate.embedded import unprivileged

_TRADE_COLUMNS = (
    "trade_id,executed_at,instrument,quantity,price,buy_member,buy_account,sell_member,sell_account"
)


@dataclass(frozen=True)
class Story:
    """One trade before the moment, and one after it, and then the run."""

    market: Market
    moment: datetime
    head: str


def run(folder: Path, seed: int) -> None:
    _embedded(folder)
    _external(folder / "external")


def _embedded(folder: Path) -> None:
    heading("The embedded server archives its WAL")
    archive = folder / "other disk's 100%"
    with closing(DrillHome(folder / "home")) as home:
        home.novate("archive", archive)
        market = open_market(home)
        home.novate("archive", archive, "--keep", 1)
        story = _play(home, market)
        confirm("1 base(s)" in home.novate("archive"), "the archive is up to date, and pruned")
        _lose_disk(home.server_process(home.postgres), home.postgres.data)

    heading("Recover it to the moment")
    with closing(DrillHome(folder / "then")) as home:
        for name, days, words in (("before", -1, "starts just after"), ("after", 1, "not reach")):
            moment = story.moment + timedelta(days=days)
            refusal = _refusal(home, "recover", archive, "--to", moment)
            confirm(words in refusal, f"a moment {name} the archive is refused")
        home.novate("recover", archive, "--to", story.moment)
        _confirm_as_at_the_moment(home, story)

    heading("And to the end of the archive")
    with closing(DrillHome(folder / "latest")) as home:
        home.novate("recover", archive)
        confirm(_trades(home) == ["AFTER", "BEFORE"], "both trades are there")
        audit = home.novate("audit", "--head", story.head)
        confirm(audit.startswith("Audit clean: 1 "), "the day is settled, with the same chain head")


def _external(folder: Path) -> None:
    heading("An external server archives its WAL, by the manual's recipe")
    start_archiving, recover = _recipe()
    data, archive = folder / "data", folder / "archive"
    with external.postgres(folder) as url, _stopping(data), closing(DrillHome(folder / "h")) as h:
        variables = {
            "PATH": f"{external._postgres_programs()}:{os.defpath}",
            **{"PGDATA": str(data), "ARCHIVE": str(archive), "PGUSER": "admin"},
            **{"PGHOST": str(data), "PGPORT": str(urlsplit(url).port)},
        }
        # The drill gave these on the command line, where a real server has them in its files.
        with (data / "postgresql.conf").open("a") as file:
            file.write(f"listen_addresses = '127.0.0.1'\nunix_socket_directories = '{data}'\n")
        _shell(start_archiving, variables, folder)
        live = Installation(url, h.settings | {"DATABASE_URL": url})
        story = _play(live, open_market(live))
        admin = Installation(external.as_admin(folder, url), {})
        last = admin.value("SELECT pg_walfile_name(pg_current_wal_insert_lsn())")
        confirm_soon((archive / "wal" / f"{last}.gz").exists, "the run is archived, unasked")
        _lose_disk(_server_of(data), data)

        heading("Recover it to the moment, by the recipe")
        _shell(recover, variables | {"MOMENT": str(story.moment)}, folder)
        _confirm_as_at_the_moment(live, story)


def _play(installation: Installation, market: Market) -> Story:
    _book(installation, market, "BEFORE")
    moment = installation.value("SELECT clock_timestamp()")
    _book(installation, market, "AFTER")
    _settle(installation, market)
    head = installation.value("SELECT head FROM chain_link WHERE day = %s", market.day)
    confirm(True, f"a trade is booked before {moment:%H:%M:%S.%f}, and after it one and the run")
    return Story(market, moment, head)


def _book(installation: Installation, market: Market, trade_id: str) -> None:
    gold = market.instruments[0]
    row = f"{trade_id},{market.day} 07:00:00,{gold.name},3,{gold.price},1001,H1,1002,H1"
    installation.novate("load", "trades", "/dev/stdin", given=f"{_TRADE_COLUMNS}\n{row}\n")


def _settle(installation: Installation, market: Market) -> None:
    installation.novate("settle", market.day, "--close-early", "A drill")


def _lose_disk(server: psutil.Process, data: Path) -> None:
    kill(server)
    server.wait(60)  # Until it is reaped, its socket's lock file in the base copy looks alive.
    shutil.rmtree(data)
    confirm(True, "the server is killed, and its files are deleted")


def _confirm_as_at_the_moment(installation: Installation, story: Story) -> None:
    confirm(_trades(installation) == ["BEFORE"], "the first trade is there, and the second is not")
    audit = installation.novate("audit")
    confirm(audit.startswith("Audit clean: 0 "), "the day is open again, and the audit is clean")
    refusal = _refusal(installation, "audit", "--head", story.head)
    confirm("has no head" in refusal, "the lost statement's chain head is not found")
    _settle(installation, story.market)
    lots = installation.rows("SELECT lots FROM clearing_position ORDER BY lots")
    confirm(lots == [(-3,), (3,)], "the day settles anew, with the first trade's 3 lots")


def _trades(installation: Installation) -> list[str]:
    return sorted(name for (name,) in installation.rows("SELECT reference FROM clearing_trade"))


def _refusal(installation: Installation, *arguments: object) -> str:
    try:
        installation.novate(*arguments)
    except Failed as failure:
        return str(failure)
    return ""


def _recipe() -> list[str]:
    page = (CHECKOUT / "docs" / "recovery.md").read_text()
    section = page.partition("## An external server")[2].partition("\n## ")[0]
    return re.findall(r"```sh\n(.*?)```", section, re.DOTALL)


def _shell(script: str, variables: dict[str, str], folder: Path) -> None:
    command = [*unprivileged.command_prefix(), "/bin/sh", "-ec", script]
    done = subprocess.run(command, env=variables, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise Failed(f"The recipe failed:\n{done.stdout}{done.stderr}")


def _server_of(data: Path) -> psutil.Process:
    return psutil.Process(int((data / "postmaster.pid").read_text().split()[0]))


@contextmanager
def _stopping(data: Path) -> Iterator[None]:
    """The recipe starts servers that outlive it."""
    try:
        yield
    finally:
        stop: list[str | Path] = [external._postgres_programs() / "pg_ctl", "stop", "-D", data]
        subprocess.run([*unprivileged.command_prefix(), *stop], capture_output=True)
