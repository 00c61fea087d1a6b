from django.urls import path

from novate.search.api.results import Search

urlpatterns = [path("search/", Search.as_view(), name="search")]
