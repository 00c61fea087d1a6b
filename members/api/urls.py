from django.urls import path

from members.api.me import Me

urlpatterns = [
    path("me/", Me.as_view(), name="me"),
]
