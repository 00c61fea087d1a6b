from django.urls import include, path

from novate.packages import WITH_ROUTES

app_name = "api"
urlpatterns = [path("", include(f"{package}.api.urls")) for package in WITH_ROUTES]
