from django.urls import path

from accounts.models import CategoryChange
from margin.pool_changes.web import asking, lists
from members.models import ClearerChange

urlpatterns = [
    path("clearer-changes/", lists.ClearerChangesPage.as_view(), name="clearer-changes"),
    path("clearer-changes/new/", asking.ChangeClearerPage.as_view(), name="change-clearer"),
    path(
        "clearer-changes/<int:pk>/call-off/",
        lists.CallOffPage.as_view(model=ClearerChange),
        name="call-off-clearer-change",
    ),
    path("category-changes/", lists.CategoryChangesPage.as_view(), name="category-changes"),
    path("category-changes/new/", asking.ChangeCategoryPage.as_view(), name="change-category"),
    path(
        "category-changes/<int:pk>/call-off/",
        lists.CallOffPage.as_view(model=CategoryChange),
        name="call-off-category-change",
    ),
]
