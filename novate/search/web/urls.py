from django.urls import path

from novate.search.web.results import SearchPage

urlpatterns = [path("search/", SearchPage.as_view(), name="search")]
