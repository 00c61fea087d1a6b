from django.urls import path

from banking.payouts.web import accounts, files, set_offs, withdrawals
from core.web.menu import Place, Section

_FILE, _WITHDRAWAL = "payouts/files/<int:pk>/", "payouts/withdrawals/<int:pk>/"

urlpatterns = [
    path("payouts/", files.WaitingPage.as_view(menu=Place(Section.BANKING, 40)), name="payouts"),
    path("payouts/release/", files.ReleasePage.as_view(), name="release-payments"),
    path("payouts/files/", files.FilesPage.as_view(), name="payment-files"),
    path(_FILE, files.FilePage.as_view(), name="payment-file"),
    path(f"{_FILE}xml/", files.FileDownload.as_view(), name="payment-file-xml"),
    path(f"{_FILE}take-back/", files.TakeBackPage.as_view(), name="take-payments-back"),
    path(f"{_FILE}paid/", files.RecordPaidPage.as_view(), name="record-file-paid"),
    path("payouts/withdrawals/", withdrawals.WithdrawalsPage.as_view(), name="cash-withdrawals"),
    path(f"{_WITHDRAWAL}paid/", withdrawals.MarkPaidPage.as_view(), name="withdrawal-paid"),
    path(f"{_WITHDRAWAL}unpaid/", withdrawals.MarkUnpaidPage.as_view(), name="withdrawal-unpaid"),
    path("payouts/set-offs/", set_offs.SetOffsPage.as_view(), name="set-offs"),
    path("payouts/set-offs/new/", set_offs.SetOffPage.as_view(), name="set-off"),
    path("payouts/set-offs/<int:pk>/undo/", set_offs.UndoPage.as_view(), name="undo-set-off"),
    path(
        "bank-accounts/",
        accounts.AccountsPage.as_view(menu=Place(Section.BANKING, 60)),
        name="bank-accounts",
    ),
    path("bank-accounts/new/", accounts.SetAccountPage.as_view(), name="set-bank-account"),
]
