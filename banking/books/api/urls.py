from django.urls import path

from banking.books.api import books
from core.web import converters  # noqa: F401  Registers `day`.

urlpatterns = [
    path("books/accounts/", books.LedgerAccounts.as_view()),
    path("books/accounts/<int:pk>/entries/", books.AccountEntries.as_view()),
    path("books/entries/<int:pk>/", books.OneEntry.as_view()),
    path("books/trial-balance/<day:day>/", books.TrialBalance.as_view()),
]
