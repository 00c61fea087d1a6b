"""The fund, a sizing, and a member's part of each. A member sees no other's figures."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from core.permissions import Needed, Permission
from core.web.pages import Page
from defaults.fund import reading
from defaults.fund.models import Share, Sizing
from margin.collateral.standing import clearing_members_of
from members.models import Member

MOST_SIZINGS, MOST_MOVEMENTS = 24, 200


class FundPage(Page):
    permission = Permission.VIEW_COLLATERAL
    template_name = "fund/fund.html"
    title = "Default fund"
    lead = "It meets a defaulter's loss once that member's own money is used up."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sizings = reading.sizings_visible_to(self.user).reverse()[:MOST_SIZINGS]
        return super().get_context_data(fund=reading.read_overview(self.user), sizings=sizings)


class ContributionPage(Page):
    permission = Permission.VIEW_COLLATERAL
    template_name = "fund/contribution.html"

    @cached_property
    def member(self) -> Member:
        return get_object_or_404(clearing_members_of(self.user), code=self.kwargs["code"])

    def get_title(self) -> str:
        return f"Contribution of {self.member}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        shares = reading.shares_visible_to(self.user).filter(clearing_member=self.member)
        return super().get_context_data(
            contribution=reading.read_contributions([self.member])[0],
            share=shares.filter(sizing=Sizing.objects.in_force()).first(),
            movements=reading.movements_of(self.member)[:MOST_MOVEMENTS],
        )


class OfSizing(Page):
    permission: Needed = Permission.VIEW_COLLATERAL

    @cached_property
    def sizing(self) -> Sizing:
        return get_object_or_404(reading.sizings_visible_to(self.user), pk=self.kwargs["pk"])


class SizingPage(OfSizing):
    template_name = "fund/sizing.html"

    def get_title(self) -> str:
        return str(self.sizing)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sizing = self.sizing
        return super().get_context_data(
            sizing=sizing,
            shares=reading.shares_visible_to(self.user).filter(sizing=sizing),
            is_in_force=sizing == Sizing.objects.in_force(),
            is_callable=sizing.status == "proposed" and sizing == Sizing.objects.last(),
        )


class SharePage(OfSizing):
    template_name = "fund/share.html"

    @cached_property
    def share(self) -> Share:
        shares = reading.shares_visible_to(self.user).filter(sizing=self.sizing)
        return get_object_or_404(shares, clearing_member__code=self.kwargs["code"])

    def get_title(self) -> str:
        return f"Share of {self.share.clearing_member}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(share=self.share)
