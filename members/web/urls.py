from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from members.web.logins import LoginPage, PasswordPage

urlpatterns = [
    path("login/", LoginPage.as_view(), name="login"),
    # A login that has lapsed would otherwise be sent back here, by GET, after the next one.
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("password/", PasswordPage.as_view(), name="password"),
]
