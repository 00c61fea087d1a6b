"""Two hosts that each run every process, on an external PostgreSQL and Redis."""

import json
import os
import re
import secrets
import shutil
import signal
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import urlsplit

from core.locks import Lock
from drills import external
from drills.checks import Failed, confirm, confirm_soon
from drills.installation import NOVATE, Installation, ask
from drills.market import STAFF, Market, open_market
from drills.processes import free_port
from drills.services import Service
from matching import fix
from novate.embedded import unprivileged

COMMANDS = ("web", "matcher", "fix", "risk_worker", "worker", "beat")
LEADERS = {
    "matcher": Lock.MATCHER,
    "fix": Lock.FIX_GATEWAY,
    "risk_worker": Lock.RISK,
    "worker": Lock.RUN,
}
APPROVER, FIX_MEMBER, FIX_USER = "OPS2", "1001", "1001_FIX"
_USERS = f"""code,name,member,roles
{APPROVER},Drill second person,,CLEARING
{FIX_USER},Drill FIX engine,{FIX_MEMBER},TSU
"""
_MAKE_FIX_USER = f"""
import sys
from members.models import User
user = User.objects.get(code="{FIX_USER}")
user.is_fix_user = True
user.set_password(sys.stdin.read())
user.save()
"""
_JOB_ID = re.compile(r"\[[-0-9a-f]{36}\]")
_SERVERS_ENVIRONMENT = {"PATH": os.environ.get("PATH", os.defpath), "LC_ALL": "C"}


@dataclass
class Host:
    name: str
    ip: str = "127.0.0.1"
    entry: Sequence[str] = ()  # The words that run a command on it.
    web_port: int = field(default_factory=free_port)
    fix_port: int = field(default_factory=free_port)
    services: dict[str, Service] = field(default_factory=dict)


class Site:
    """Making one sets up a market in a new database, whose server is then left stopped."""

    def __init__(self, folder: Path, hosts: Sequence[Host], *, days: int) -> None:
        if not fix.is_installed():
            raise Failed("This drill needs QuickFIX. docs/fix.md says where it has a wheel.")
        self.folder, self.hosts, self.data = folder, hosts, folder / "postgres" / "data"
        self.fix_password, self.redis_port = secrets.token_hex(12), free_port()
        self._redis_password = secrets.token_hex(12)
        with external.postgres(folder / "postgres") as url:
            self._url = urlsplit(url)
            self.database_port = self._url.port
            self.settings = {
                "DATABASE_URL": url,
                "REDIS_URL": self.redis_url("127.0.0.1"),
                "SECRET_KEY": secrets.token_urlsafe(50),
                "NOVATE_HOME": str(folder / "operator"),
            }
            self.market = self._open(Installation(url, self.settings), days)
        self.watch(self.data)

    def _open(self, installation: Installation, days: int) -> Market:
        market = open_market(installation, days=days + 1)
        installation.novate("load", "users", "/dev/stdin", given=_USERS)
        installation.novate("shell", "-c", _MAKE_FIX_USER, given=self.fix_password)
        market.tokens[APPROVER] = installation.novate("token", APPROVER).strip()
        return market

    def watch(self, data: Path) -> None:
        """The drill's own queries go to this server's socket, which no network fault touches."""
        name = f"host={data} port={self.database_port} user=admin dbname=novate"
        self.live = Installation(name, self.settings)

    def database_url(self, *ips: str) -> str:
        login = self._url.netloc.rpartition("@")[0]
        servers = ",".join(f"{ip}:{self.database_port}" for ip in ips)
        return self._url._replace(netloc=f"{login}@{servers}").geturl()

    def redis_url(self, ip: str) -> str:
        return f"redis://:{self._redis_password}@{ip}:{self.redis_port}/0"

    def postgres(self, host: Host, data: Path, *options: str) -> Service:
        program = [*unprivileged.command_prefix(), external._postgres_programs() / "postgres"]
        place = ["-D", data, "-k", data, "-h", host.ip, "-p", self.database_port]
        command = [*host.entry, *program, *place, *options]
        return Service(host.name, command, self.folder, _SERVERS_ENVIRONMENT, signal.SIGINT)

    def redis(self, host: Host) -> Service:
        if not (program := shutil.which("redis-server")):
            raise Failed("This drill needs redis-server on PATH.")
        options = ["--port", self.redis_port, "--bind", host.ip, "--save", ""]
        command = [*host.entry, program, *options, "--requirepass", self._redis_password]
        return Service(host.name, command, self.folder, _SERVERS_ENVIRONMENT)

    def services(self) -> list[Service]:
        """Makes every host's, with the settings as they now stand."""
        for host in self.hosts:
            for command in COMMANDS:
                name = f"{host.name}-{command}"
                environment = self.live.environment | {
                    "NOVATE_HOME": str(self.folder / host.name),
                    "NOVATE_FIX_HOST": host.ip,
                    "NOVATE_FIX_PORT": str(host.fix_port),
                    "PGAPPNAME": name,
                }
                place = [f"--host={host.ip}", f"--port={host.web_port}"] * (command == "web")
                words = [*host.entry, *NOVATE, command, *place]
                host.services[command] = Service(name, words, self.folder, environment)
        return [service for host in self.hosts for service in host.services.values()]

    def leader(self, command: str) -> Host | None:
        """The host whose process of this kind has the lock."""
        query = "SELECT application_name FROM pg_stat_activity WHERE pid = ANY(%s)"
        names = self.live.rows(query, self.live.sessions_at(LEADERS[command]))
        return next((h for h in self.hosts if (f"{h.name}-{command}",) in names), None)

    def confirm_all_work(self, hosts: Sequence[Host]) -> None:
        since, token = datetime.now(UTC), f"Token {self.market.tokens[STAFF]}"

        def is_well(host: Host) -> bool:
            web = host.ip, host.web_port
            risk = ask(web, "/api/v1/risk/", authorization=token)
            return (
                risk.status == 200
                and risk.json["is_watched"]
                and datetime.fromisoformat(risk.json["as_of"]) > since
                and all(ask(web, path).status == 200 for path in ("/healthz", "/healthz/fix"))
            )

        confirm_soon(
            lambda: all(map(is_well, hosts)), "every part is ready, and the risk figures are new"
        )

    def confirm_clean_audit(self) -> None:
        said = self.live.novate("audit").strip().splitlines()[0]
        confirm(said.startswith("Audit clean"), said.replace("Audit", "the audit is").rstrip("."))

    def errors_logged(self) -> Counter[str]:
        """The first line of each, with its process."""
        found: Counter[str] = Counter()
        for host in self.hosts:
            for command, service in host.services.items():
                for line in service.log.read_text().splitlines():
                    entry = json.loads(line) if line.startswith("{") else {}
                    if entry.get("level", "").lower() in ("error", "critical"):
                        text = _JOB_ID.sub("", entry["message"]).partition("\n")[0]
                        found[f"{command}: {text[:100]}"] += 1
        return found
