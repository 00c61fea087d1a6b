from django.urls import path

from novate.unloading.api import loads

urlpatterns = [
    path("loads/", loads.Loads.as_view()),
    path("loads/<int:pk>/undo/", loads.UndoLoad.as_view()),
]
