from django.urls import include, path

app_name = "api"
urlpatterns = [
    path("", include(f"{package}.api.urls"))
    for package in ("contracts", "members", "approvals", "accounts", "clearing", "settlement")
]
