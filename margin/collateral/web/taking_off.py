"""The page that takes off a deposit which never came."""

from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.models import CollateralDeposit
from core.audit_log import Stamp
from core.money import trimmed
from core.permissions import Permission
from core.web.forms import FormPage
from margin.collateral.controlled import TAKE_OFF
from margin.collateral.web.due_forms import ReasonForm


class DepositFormPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL

    @cached_property
    def deposit(self) -> CollateralDeposit:
        visible = CollateralDeposit.objects.visible_to(self.user)
        return get_object_or_404(visible, pk=self.kwargs["pk"])

    @property
    def what(self) -> str:
        deposit = self.deposit
        amount = f"{trimmed(deposit.amount, least_places=2):,f} {deposit.asset}"
        return f"{amount} of {deposit.clearing_member} {deposit.category}, {deposit.day}"

    def get_success_url(self) -> str:
        pool = [self.deposit.clearing_member.code, self.deposit.category]
        return reverse("collateral-pool", args=pool)


class TakeOffPage(DepositFormPage):
    lead = "For a deposit that never came. Unlike a withdrawal, this may leave a shortfall."
    form_class = ReasonForm
    submit_label = "Take it off"
    controlled = TAKE_OFF

    def get_title(self) -> str:
        return f"Take off {self.what}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return " ".join(self.act(deposit=self.deposit, **values).notes)
