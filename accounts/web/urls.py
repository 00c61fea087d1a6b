from django.urls import path

from accounts.web import accounts
from core.web.menu import Place, Section

urlpatterns = [
    path(
        "accounts/",
        accounts.AccountsPage.as_view(
            menu=Place(Section.ADMINISTRATION, 10, also=("/clearer-changes/", "/category-changes/"))
        ),
        name="accounts",
    ),
    path("accounts/new/", accounts.NewAccountPage.as_view(), name="new-account"),
    path("accounts/<int:pk>/", accounts.AccountPage.as_view(), name="account"),
    path("accounts/<int:pk>/rename/", accounts.RenamePage.as_view(), name="rename-account"),
    path("accounts/<int:pk>/close/", accounts.ClosePage.as_view(), name="close-account"),
    path("accounts/<int:pk>/reopen/", accounts.ReopenPage.as_view(), name="reopen-account"),
    path("accounts/<int:pk>/grant/", accounts.GrantPage.as_view(), name="grant-account"),
    path("accounts/<int:pk>/revoke/", accounts.RevokePage.as_view(), name="revoke-account"),
]
