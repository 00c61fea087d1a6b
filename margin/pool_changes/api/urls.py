from django.urls import path

from margin.pool_changes.api import changes

urlpatterns = [
    path("clearer-changes/", changes.ClearerChanges.as_view()),
    path("clearer-changes/<int:id>/call-off/", changes.CallOffClearerChange.as_view()),
    path("category-changes/", changes.CategoryChanges.as_view()),
    path("category-changes/<int:id>/call-off/", changes.CallOffCategoryChange.as_view()),
]
