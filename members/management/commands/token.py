from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from members.services import find_user
from members.tokens import USUAL_DAYS, issue_token


class Command(NovateCommand):
    help = "Print a new API token for USER. Send it as `Authorization: Token ...`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="USER")
        parser.add_argument("--days", type=int, default=USUAL_DAYS, help="how long it lasts")

    def handle(self, *, code: str, days: int, **options: Any) -> None:
        stamp = Stamp(COMMAND_LINE, clock.now())
        token, secret = issue_token(
            user=find_user(code), name=COMMAND_LINE, days=days, stamp=stamp, is_verified=True
        )
        self.stdout.write(secret)
        self.say(f"It expires on {clock.dubai_date(token.expires_at)}, and is not shown again.")
