from django.urls import path

from banking.books.web import books
from core.web.menu import Place, Section

urlpatterns = [
    path("books/", books.BooksPage.as_view(menu=Place(Section.BANKING, 50)), name="books"),
    path("books/accounts/<int:pk>/", books.AccountPage.as_view(), name="ledger-account"),
    path("books/entries/<int:pk>/", books.EntryPage.as_view(), name="ledger-entry"),
]
