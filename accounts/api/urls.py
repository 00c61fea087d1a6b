from django.urls import path

from accounts.api import accounts

urlpatterns = [
    path("accounts/", accounts.Accounts.as_view(), name="accounts"),
    path("accounts/<int:pk>/", accounts.OneAccount.as_view(), name="account"),
    path("accounts/<int:pk>/rename/", accounts.Rename.as_view(), name="rename-account"),
    path("accounts/<int:pk>/close/", accounts.Close.as_view(), name="close-account"),
    path("accounts/<int:pk>/reopen/", accounts.Reopen.as_view(), name="reopen-account"),
    path("accounts/<int:pk>/grants/", accounts.Grants.as_view(), name="account-grants"),
    path("accounts/<int:pk>/history/", accounts.AccountHistory.as_view(), name="account-history"),
    path("accounts/<int:pk>/revoke/", accounts.Revoke.as_view(), name="revoke-account"),
]
