from django.urls import path

from novate.unloading.web import loads

urlpatterns = [
    path("loads/", loads.LoadsPage.as_view(), name="loads"),
    path("loads/<int:pk>/", loads.LoadPage.as_view(), name="load"),
]
