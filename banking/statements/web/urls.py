from django.urls import path

from banking.statements.web import forms, lines, reconciliation
from core.web.menu import Place, Section

_PAGES = ("/bank/suspense/", "/bank/lines/", "/bank/statements/", "/bank/matches/")

urlpatterns = [
    path(
        "bank/reconciliation/",
        reconciliation.ReconciliationPage.as_view(
            menu=Place(Section.BANKING, 10, "Bank statements", also=_PAGES)
        ),
        name="reconciliation",
    ),
    path("bank/suspense/", lines.SuspensePage.as_view(), name="suspense"),
    path("bank/statements/", lines.StatementsPage.as_view(), name="bank-statements"),
    path("bank/lines/", lines.LinesPage.as_view(), name="bank-lines"),
    path("bank/lines/<int:pk>/", lines.LinePage.as_view(), name="bank-line"),
    path("bank/lines/<int:pk>/pay/", forms.PayPage.as_view(), name="pay-from-line"),
    path("bank/lines/<int:pk>/deposit/", forms.DepositPage.as_view(), name="deposit-from-line"),
    path("bank/lines/<int:pk>/tie/", forms.TiePage.as_view(), name="tie-line"),
    path("bank/lines/<int:pk>/book/", forms.BookPage.as_view(), name="book-line"),
    path("bank/lines/<int:pk>/return/", forms.ReturnPage.as_view(), name="return-line"),
    path("bank/matches/<int:pk>/undo/", forms.UndoPage.as_view(), name="undo-match"),
]
