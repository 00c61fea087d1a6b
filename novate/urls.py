from django.urls import include, path

from core.web.menu import Place, Section
from novate.api.schema import SchemaView
from novate.packages import WITH_ROUTES
from novate.routing import Routes
from novate.web.home import HomePage

urlpatterns = [
    path("", HomePage.as_view(menu=Place(Section.TOP, 10)), name="home"),
    *(Routes(f"{package}.web.urls") for package in WITH_ROUTES),
    path("api/v1/", include("novate.api.urls")),
    path("api/schema/", SchemaView.as_view(), name="api-schema"),
]

handler404 = "core.web.errors.not_found"
