from django.urls import path

from approvals.users.resets import PasswordReset
from approvals.users.roles import ClearingRoles, TradingRoles
from approvals.users.traders import NewTrader
from approvals.users.web.forms import NewTraderForm, ResetForm, RolesForm
from approvals.users.web.pages import UserFormPage

urlpatterns = [
    path(
        f"user-forms/{address}/",
        UserFormPage.as_view(kind=kind, form_class=form_class),
        name=kind.form_route,
    )
    for address, kind, form_class in (
        ("new-trader", NewTrader(), NewTraderForm),
        ("trading-roles", TradingRoles(), RolesForm),
        ("clearing-roles", ClearingRoles(), RolesForm),
        ("password-reset", PasswordReset(), ResetForm),
    )
]
