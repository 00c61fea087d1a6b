from django.urls import path

from core.web.menu import Place, Section
from margin.collateral.web import (
    collateral,
    due_forms,
    dues,
    expiry,
    haircuts,
    movements,
    payment_sheet,
    taking_off,
)

urlpatterns = [
    path(
        "collateral/",
        collateral.CollateralPage.as_view(menu=Place(Section.RISK, 40)),
        name="collateral",
    ),
    path("collateral/movements/", collateral.MovementsPage.as_view(), name="collateral-movements"),
    path(
        "collateral/movements/<int:pk>/take-off/",
        taking_off.TakeOffPage.as_view(),
        name="take-off-collateral",
    ),
    path(
        "collateral/movements/<int:pk>/expiry/",
        expiry.ChangeExpiryPage.as_view(),
        name="change-expiry",
    ),
    path("collateral/deposit/", movements.DepositPage.as_view(), name="collateral-deposit"),
    path("collateral/withdraw/", movements.WithdrawalPage.as_view(), name="collateral-withdrawal"),
    path("collateral/haircuts/", haircuts.HaircutsPage.as_view(), name="haircuts"),
    path("collateral/haircuts/new/", haircuts.ChangeHaircutPage.as_view(), name="change-haircut"),
    path(
        "collateral/<slug:member>/<slug:category>/",
        collateral.PoolPage.as_view(),
        name="collateral-pool",
    ),
    path("dues/", dues.DuesPage.as_view(menu=Place(Section.RISK, 50)), name="dues"),
    path("dues/call/", due_forms.CallPage.as_view(), name="issue-call"),
    path("dues/payments/", dues.PaymentsPage.as_view(), name="payments"),
    path("dues/pay/", payment_sheet.PaymentSheetPage.as_view(), name="record-payments"),
    path("dues/<int:pk>/", dues.DuePage.as_view(), name="due"),
    path("dues/<int:pk>/cancel/", due_forms.CancelCallPage.as_view(), name="cancel-call"),
    path("dues/<int:pk>/apply/", due_forms.ApplyPage.as_view(), name="apply-collateral"),
    path("dues/<int:pk>/pay/", due_forms.PayPage.as_view(), name="record-payment"),
    path(
        "dues/<int:pk>/reverse/<int:payment>/",
        due_forms.ReversePage.as_view(),
        name="reverse-payment",
    ),
]
