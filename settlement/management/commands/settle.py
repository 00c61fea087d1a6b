from datetime import date, timedelta
from typing import Any

from django.core.management import CommandParser

from contracts.days import current_day, settled_through
from contracts.estimates import unlisted_years
from contracts.witnesses.judgement import Finding
from core import clock
from core.arguments import iso_date
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.refusals import Refusal
from settlement.prices.fixing import fixing_now
from settlement.review.printing import review_text, summary_text
from settlement.review.rehearsal import preview as preview_days
from settlement.review.rehearsal import rehearsing
from settlement.review.summary import summary_of
from settlement.run import (
    INPUTS_MISSING,
    check_can_settle,
    close_early,
    last_to_settle,
    settle_next_day,
)

_EXPIRES_SOON = timedelta(days=14)


class Command(NovateCommand):
    help = "Settle each unsettled business day up to and including DATE, in order."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("through", metavar="DATE", type=iso_date)
        parser.add_argument(
            "--close-early",
            dest="reason",
            help="close DATE now, before its time, for this reason; it must be the open day",
        )
        parser.add_argument(
            "--confirm",
            metavar="REASON",
            help="accept the prices and rates that hold the run, for this reason",
        )
        parser.add_argument(
            "--preview",
            action="store_true",
            help="print what the rest of this command would post, and store nothing",
        )

    def handle(
        self,
        *,
        through: date,
        reason: str | None,
        confirm: str | None = None,
        preview: bool = False,
        **options: Any,
    ) -> None:
        if confirm is not None and not confirm.strip():
            raise Refusal("reason_needed", "--confirm needs a reason.")
        if not (self._preview if preview else self._settle)(through, reason, confirm):
            last = settled_through()
            state = f"is settled up to {last}" if last else f"starts on {current_day()}"
            self.say(f"Nothing to settle: the book {state}.")

    def _settle(self, through: date, closing_reason: str | None, confirm: str | None) -> int:
        _close_if_asked(through, closing_reason)
        check_can_settle(through, now=clock.now())
        settled = 0
        while day := self._settle_next(through, confirm):
            settled += 1
            self.stdout.write(f"{day} settled")
            self.stdout.flush()  # So that it comes before its summary where both go to one file.
            self.say(summary_text(summary_of(day)))
        if settled:
            for year in unlisted_years(only_traded=True, through=through + _EXPIRES_SOON):
                self.say(f"Warning: {year}")
        return settled

    def _settle_next(self, through: date, confirm: str | None) -> date | None:
        accepted: list[Finding] = []
        try:
            with self.progress() as progress:
                return settle_next_day(
                    through=through,
                    actor=COMMAND_LINE,
                    clock=clock.now,
                    progress=progress,
                    confirm=confirm,
                    accepted=accepted,
                )
        except Refusal as refusal:
            if refusal.code == INPUTS_MISSING and (hint := _how_to_confirm(through)):
                raise Refusal(refusal.code, refusal.message, [*refusal.details, hint]) from None
            raise
        finally:
            # They stay confirmed, even if the run goes on to wait for something else.
            for finding in accepted:
                self.say(f"Accepted: {finding}")

    def _preview(self, through: date, closing_reason: str | None, confirm: str | None) -> int:
        with self.progress() as progress, rehearsing():
            _close_if_asked(through, closing_reason)
            reviews = preview_days(
                through=through,
                actor=COMMAND_LINE,
                clock=clock.now,
                confirm=confirm,
                progress=progress,
            )
        if reviews:
            self.stdout.write("\n\n\n".join(map(review_text, reviews)))
            if reviews[-1].day != last_to_settle(through):
                self.stdout.write(f"\nNo later day is shown, as {reviews[-1].day} would not post.")
        return len(reviews)


def _how_to_confirm(through: date) -> str:
    day = current_day()
    if day is None or not fixing_now(day).holding:
        return ""
    hint = f"If every doubted figure is right: settle {day} --confirm REASON."
    if day == last_to_settle(through):
        return hint
    return f"{hint} With a later date it would also accept, unseen, those of the days after."


def _close_if_asked(day: date, reason: str | None) -> None:
    if reason is not None:
        close_early(day=day, reason=reason, stamp=Stamp(COMMAND_LINE, clock.now()))
