from django.urls import path

from approvals.users.api import forms

urlpatterns = [
    path("user-forms/new-trader/", forms.AskForTrader.as_view(), name="form-new-trader"),
    path(
        "user-forms/trading-roles/", forms.AskForTradingRoles.as_view(), name="form-trading-roles"
    ),
    path(
        "user-forms/clearing-roles/",
        forms.AskForClearingRoles.as_view(),
        name="form-clearing-roles",
    ),
    path("user-forms/password-reset/", forms.AskForReset.as_view(), name="form-password-reset"),
]
