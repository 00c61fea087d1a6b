from django.urls import path

from banking.payouts.api import accounts, files, set_offs, withdrawals
from core.web import converters  # noqa: F401  Registers `day`.

urlpatterns = [
    path("bank-accounts/", accounts.BankAccounts.as_view()),
    path("payouts/waiting/<day:day>/", files.NextFile.as_view()),
    path("payouts/files/", files.Files.as_view()),
    path("payouts/files/<int:pk>/", files.OneFile.as_view()),
    path("payouts/files/<int:pk>/file/<slug:extension>/", files.FileContent.as_view()),
    path("payouts/files/<int:pk>/take-back/", files.TakeBack.as_view()),
    path("payouts/files/<int:pk>/paid/", files.RecordPaid.as_view()),
    path("payouts/withdrawals/", withdrawals.CashWithdrawals.as_view()),
    path("payouts/withdrawals/<int:pk>/paid/", withdrawals.MarkPaid.as_view()),
    path("payouts/withdrawals/<int:pk>/unpaid/", withdrawals.MarkUnpaid.as_view()),
    path("payouts/set-offs/", set_offs.SetOffs.as_view()),
    path("payouts/set-offs/<int:pk>/undo/", set_offs.UndoSetOff.as_view()),
]
