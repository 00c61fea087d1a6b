from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from core.audit_log import Stamp
from core.web.forms import FormPage
from core.web.tables import Moment, Number, Table, Text
from margin.live.alerts import MAY_ACKNOWLEDGE, acknowledge, may_acknowledge
from margin.live.filters import AlertFilters
from margin.live.models import Alert
from margin.live.web.limits import RiskList


class AlertTable(Table):
    raised_at = Moment("Raised", sort="id")
    subject = Text(
        "About", lambda a: str(a.member or a.currency), sort="member__code", link=lambda a: a.path
    )
    level = Number("Level, %", sort="level")
    text = Text("What happened", css_class="prose")
    status = Text("Status", lambda alert: alert.status.capitalize())
    acknowledged_by = Text("Acknowledged by", css_class="roomy")
    cleared_at = Moment("Cleared", css_class="roomy")


class AlertsPage(RiskList):
    lead = "One for each crossing of 70, 80, 90 or 100%, and for each spot rate that came late."
    tab = "alerts"
    table_class = AlertTable
    filterset_class = AlertFilters
    empty_text = "No alert has been raised."

    def get_queryset(self) -> QuerySet[Alert]:
        return Alert.objects.visible_to(self.user).select_related("member")


class AcknowledgePage(FormPage):
    permission = MAY_ACKNOWLEDGE
    title = "Acknowledge an alert"
    template_name = "risk/form.html"
    form_class = forms.Form
    submit_label = "Acknowledge"

    @cached_property
    def alert(self) -> Alert:
        alert = get_object_or_404(Alert.objects.visible_to(self.user), pk=self.kwargs["pk"])
        if not may_acknowledge(self.user, alert):
            raise PermissionDenied
        return alert

    def get_lead(self) -> str:
        return self.alert.text

    def get_success_url(self) -> str:
        back = self.request.POST.get("back", "")
        is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        return back if is_ours else reverse("risk")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        acknowledge(alert=self.alert, user=self.user, now=stamp.at)
        return "The alert is acknowledged. It stays open until its cause is over."
