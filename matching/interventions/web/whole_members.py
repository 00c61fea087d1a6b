"""The house closes every position of a member at once."""

from functools import cached_property
from typing import Any

from django import forms

from accounts.models import Account
from contracts.models import Instrument
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.lists import ROWS_A_PAGE
from margin.live.web.limits import ClearedMemberForm
from matching.controlled import SQUARE_OFF_MEMBER
from matching.interventions.house import positions_of, summary_of


class SquareOffMemberPage(ClearedMemberForm):
    permission = Permission.MANAGE_RISK
    controlled = SQUARE_OFF_MEMBER
    template_name = "risk/square_off_member.html"
    form_class = forms.Form
    submit_label = "Close them all at the market"

    @cached_property
    def positions(self) -> list[tuple[Account, Instrument, int]]:
        return positions_of(self.member)

    def get_title(self) -> str:
        return f"Square off all of {self.member}"

    def get_lead(self) -> str:
        return (
            "Each position trades at once as far as the band and the book allow, and the rest "
            "stays open. Stop the member first, or it can open them again."
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        shown, unshown = self.positions[:ROWS_A_PAGE], len(self.positions[ROWS_A_PAGE:])
        return super().get_context_data(positions=shown, unshown=unshown, **kwargs)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        outcomes = self.act(member=self.member)
        self.doubt({f"{o.instrument}: {o.refusal.message}" for o in outcomes if o.refusal})
        if left := len(positions_of(self.member)):
            self.doubt([f"{left:,} position(s) are still open."])
        return summary_of(self.member, outcomes)
