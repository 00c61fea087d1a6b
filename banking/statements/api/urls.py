from django.urls import path

from banking.statements.api import lines, matching, reconciliation

urlpatterns = [
    path("bank/reconciliation/", reconciliation.OneReconciliation.as_view()),
    path("bank/statements/", lines.BankStatements.as_view()),
    path("bank/lines/", lines.BankLines.as_view()),
    path("bank/lines/<int:pk>/", lines.OneBankLine.as_view()),
    path("bank/lines/<int:pk>/pay/", matching.PayFromLine.as_view()),
    path("bank/lines/<int:pk>/deposit/", matching.DepositFromLine.as_view()),
    path("bank/lines/<int:pk>/tie/", matching.TieLine.as_view()),
    path("bank/lines/<int:pk>/book/", matching.BookLine.as_view()),
    path("bank/lines/<int:pk>/return/", matching.ReturnLine.as_view()),
    path("bank/matches/<int:pk>/undo/", matching.UndoMatch.as_view()),
]
