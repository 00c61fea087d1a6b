"""The pages that update themselves, from the whole house down to one holding."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.core.paginator import Page as Rows
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.models import Account
from contracts.models import Instrument
from core import clock
from core.permissions import Permission, admits
from core.web.lists import ROWS_A_PAGE
from core.web.middleware import is_background
from core.web.pages import Page
from margin.live import house
from margin.live.alerts import worst_open_alerts
from margin.live.breakdown import Breakdown
from margin.live.in_force import stops_in_force
from margin.live.models import LEVELS, Stop
from margin.live.reading import accounts_in_sight, members_in_sight, read_overview
from margin.live.web.charts import charts_of, profit_chart
from margin.live.web.polling import PAGE_PARAMETERS, answer_poll
from margin.live.workings import workings_of
from margin.options.profile import profiles_of
from members.models import Member

ALERTS_SHOWN = 6


class LivePage(Page):
    """Its script asks again and again for the same address, and gets only `template_name`."""

    permission = Permission.VIEW_RISK
    lead = ""
    is_polled = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if is_background(request):
            return answer_poll(self)
        return super().get(request, *args, **kwargs)

    def get_template_names(self) -> list[str]:
        return ["risk/live.html"]

    def trail(self) -> tuple[str, str] | None:
        """The page above: its address and its name."""
        return "/risk/", "Live risk"

    def get_lead(self) -> str:
        return self.lead

    def may_close(self) -> bool:
        return admits((Permission.SQUARE_OFF, Permission.MANAGE_RISK), self.user)

    def paged(self, rows: Sequence[Any], parameter: str = "page") -> Rows:
        assert parameter in PAGE_PARAMETERS
        return Paginator(rows, ROWS_A_PAGE).get_page(self.request.GET.get(parameter))


class OverviewPage(LivePage):
    title = "Live risk"
    lead = "Initial margin, net losses and unpaid pay-ins, against limits and collateral. In USD."
    template_name = "risk/_overview.html"
    tab = "overview"

    def trail(self) -> None:
        return None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        overview = read_overview(self.user, now=clock.now())
        traders, alerts = overview.trading_members, worst_open_alerts(self.user)
        return super().get_context_data(
            overview=overview,
            rows=self.paged(traders),
            near=sum(each.usage.reaches(LEVELS[0]) for each in traders),
            restricted=sum(each.restriction != "none" for each in traders),
            short=sum((each.usage.headroom or 0) < 0 for each in overview.pools),
            charts=charts_of(traders, overview.figures),
            alerts=alerts[:ALERTS_SHOWN],
            alert_count=len(alerts),
        )


class MemberPage(LivePage):
    template_name = "risk/_member.html"

    @cached_property
    def member(self) -> Member:
        return get_object_or_404(members_in_sight(self.user), code=self.kwargs["code"])

    def get_title(self) -> str:
        return f"{self.member} {self.member.name}"

    def get_lead(self) -> str:
        clearer = self.member.cleared_by
        return f"A trading member, cleared by {clearer}." if clearer else "A clearing member."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        breakdown = Breakdown(self.member, self.user, now=clock.now())
        overview, is_trader = breakdown.overview, self.member.cleared_by_id is not None
        house_stop = house.last_stop(self.member)
        barred = stops_in_force(by_house_only=True).get(self.member.pk)
        if house_stop and self.member.status == Member.Status.ACTIVE:
            barred = None
        return super().get_context_data(
            member=self.member,
            overview=overview,
            breakdown=breakdown,
            standing=breakdown.standings[0] if is_trader else None,
            rows=self.paged(breakdown.weights if is_trader else overview.trading_members),
            instruments=self.paged(breakdown.instruments, "instruments"),
            has_options=any(each.instrument.is_option for each in breakdown.instruments),
            charts=charts_of(breakdown.standings, overview.figures),
            alerts=[each for each in worst_open_alerts(self.user) if each.member == self.member],
            stop=Stop.objects.current().filter(member=self.member, is_stopped=True).first(),
            house_stop=house_stop,
            house_limit=house.restriction_of(self.member).limit_usd,
            barred=barred,
        )


class HoldersPage(MemberPage):
    template_name = "risk/_holders.html"

    @cached_property
    def instrument(self) -> Instrument:
        return get_object_or_404(Instrument, name=self.kwargs["name"])

    def get_title(self) -> str:
        return f"{self.instrument} at {self.member}"

    def get_lead(self) -> str:
        return "Each account that holds it or has traded it today, the largest loss first."

    def trail(self) -> tuple[str, str]:
        return f"/risk/members/{self.member}/", super().get_title()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        breakdown = Breakdown(self.member, self.user, now=clock.now())
        rows = self.paged(breakdown.holders_of(self.instrument))
        values = {"view": self, "overview": breakdown.overview, "rows": rows}
        return values | {"has_options": self.instrument.is_option}


class AccountPage(LivePage):
    template_name = "risk/_account.html"

    @cached_property
    def account(self) -> Account:
        return get_object_or_404(accounts_in_sight(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"{self.account} {self.account.name}"

    def get_lead(self) -> str:
        return f"A {self.account.category} account. Its margin nets with no other account's."

    def trail(self) -> tuple[str, str]:
        member = self.account.member
        return f"/risk/members/{member}/", f"{member} {member.name}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        whole = Breakdown(self.account.member, self.user, now=clock.now()).of_account(self.account)
        profiles = [(each, profit_chart(each)) for each in profiles_of(whole.products)]
        return super().get_context_data(
            overview=whole.overview,
            breakdown=whole,
            profiles=profiles,
            has_options=any(each.instrument.is_option for each in whole.instruments),
        )


class HoldingPage(AccountPage):
    template_name = "risk/_holding.html"

    @cached_property
    def instrument(self) -> Instrument:
        return get_object_or_404(Instrument, name=self.kwargs["name"])

    def get_title(self) -> str:
        return f"{self.instrument} in {self.account}"

    def get_lead(self) -> str:
        if self.instrument.is_option:
            return "An option has no variation margin. Its buyer pays the premium with today's run."
        return "Each lot gains or loses from its own price to the mark."

    def trail(self) -> tuple[str, str]:
        return f"/risk/accounts/{self.account.pk}/", super().get_title()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        workings = workings_of(self.account, self.instrument, self.user, now=clock.now())
        return {"view": self, "overview": workings.overview, "workings": workings}
