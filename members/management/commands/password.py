from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.locks import changing_book
from core.refusals import Refusal
from members.models import User
from members.passwords import generate_password
from members.services import add_first_staff, find_user


class Command(NovateCommand):
    help = "Print a new password for USER. Its logins and tokens end, and any lockout is lifted."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="USER")
        parser.add_argument(
            "--first", action="store_true", help="add USER as a new home's first staff user"
        )
        parser.add_argument(
            "--remove-totp", action="store_true", help="also remove a lost authenticator"
        )

    def handle(self, *, code: str, first: bool, remove_totp: bool, **options: Any) -> None:
        stamp = Stamp(COMMAND_LINE, clock.now())
        with changing_book():
            if first:
                add_first_staff(code=code.upper(), stamp=stamp)
            elif not User.objects.exists():
                raise Refusal("unknown_user", "There are no users yet. Add one with --first.")
            user = find_user(code)
            password = generate_password(user=user, removes_totp=remove_totp, stamp=stamp)
        self.stdout.write(password)
        self.say(f"It is not shown again. {user} can change it on the Security page.")
