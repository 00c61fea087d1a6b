from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.refusals import Refusal
from members.models import User
from members.tokens import USUAL_DAYS, issue_token


class Command(NovateCommand):
    help = "Print a new API token for USER. Send it as `Authorization: Token ...`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="USER")
        parser.add_argument("--days", type=int, default=USUAL_DAYS, help="how long it lasts")

    def handle(self, *, code: str, days: int, **options: Any) -> None:
        user = User.objects.filter(code=code.upper()).first()
        if user is None:
            raise Refusal("unknown_user", f"There is no user {code.upper()}.")
        stamp = Stamp(COMMAND_LINE, clock.now())
        token, secret = issue_token(user=user, name=COMMAND_LINE, days=days, stamp=stamp)
        self.stdout.write(secret)
        self.say(f"It expires on {clock.dubai_date(token.expires_at)}, and is not shown again.")
