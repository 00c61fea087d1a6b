"""The reports of the `report` command, each cut down to what its user may see."""

from datetime import date

from django.http import Http404, StreamingHttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema

from accounts.models import Account
from contracts.days import current_day
from core.api.endpoints import File
from core.exports import Sheet
from core.permissions import Permission
from core.refusals import Forbidden
from core.web.exporting import export
from core.web.forms import EARLIEST_DAY, LATEST_DAY
from margin.collateral.models import Due
from settlement import reports
from settlement.api.days import DayEndpoint
from settlement.corrections.models import Adjustment
from settlement.models import Obligation
from settlement.web.obligations import ClearingPage

_BY_ACCOUNT = {
    "positions": (reports.positions, Permission.VIEW_POSITIONS),
    "variation": (reports.variation, Permission.VIEW_POSITIONS),
    "premiums": (reports.premiums, Permission.VIEW_POSITIONS),
    "fees": (reports.fees, Permission.VIEW_POSITIONS),
    "margin": (reports.margin, Permission.VIEW_RISK),
    "deliveries": (reports.deliveries, Permission.VIEW_RISK),
}


@extend_schema(parameters=[OpenApiParameter("name", str, "path", enum=list(reports.REPORTS))])
class Report(DayEndpoint, File):
    """A report for a day. Members get the prices, and their own part of those about accounts."""

    permission = None
    extensions = ("csv", "xlsx")

    def file(self, extension: str) -> StreamingHttpResponse:
        name, day = self.kwargs["name"], self.kwargs["day"]
        if name not in reports.REPORTS or not EARLIEST_DAY <= day <= LATEST_DAY:
            raise Http404
        is_staff = self.user.can(Permission.VIEW_HOUSE)
        sheet = reports.REPORTS[name](day) if is_staff else self._for_a_member(name, day)
        return export(f"{name}-{day}", extension, sheet, user=self.user)

    def _for_a_member(self, name: str, day: date) -> Sheet:
        if name in _BY_ACCOUNT:
            report, permission = _BY_ACCOUNT[name]
            self.user.require(permission)
            accounts = Account.objects.visible_to(self.user, permission, day)
            return report(day if day == current_day() else self.day, accounts)
        if name == "obligations" and ClearingPage.is_open_to(self.user):
            return reports.obligations(self.day, Obligation.objects.visible_to(self.user))
        if name == "dues":
            self.user.require(Permission.VIEW_COLLATERAL)
            return reports.dues(self.day, Due.objects.visible_to(self.user))
        if name == "adjustments":
            self.user.require(Permission.VIEW_BOOK)
            return reports.adjustments(self.day, Adjustment.objects.visible_to(self.user))
        if name == "prices":
            # The basis can hold the reason that staff gave for a price.
            whole = reports.prices(self.day)
            basis = whole.columns.index("basis")
            return Sheet(whole.name, whole.columns[:basis], (row[:basis] for row in whole.rows))
        raise Forbidden
