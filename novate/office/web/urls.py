from django.urls import path

from core.web.menu import Place, Section
from novate.office.web import audit, mappings, uploads
from novate.office.web.api_reference import ApiReferencePage

urlpatterns = [
    path(
        "uploads/",
        uploads.UploadsPage.as_view(menu=Place(Section.ADMINISTRATION, 70, also=("/loads/",))),
        name="uploads",
    ),
    path("uploads/<int:pk>/", uploads.UploadPage.as_view(), name="upload"),
    path("uploads/<int:pk>/file/", uploads.UploadedFilePage.as_view(), name="upload-file"),
    path("uploads/<int:pk>/map/", mappings.RemappingPage.as_view(), name="map-upload"),
    path("uploads/held/<int:pk>/", mappings.MappingPage.as_view(), name="map-file"),
    path(
        "uploads/mappings/<int:pk>/forget/",
        mappings.ForgetMappingPage.as_view(),
        name="forget-mapping",
    ),
    path("uploads/<slug:kind>/", uploads.CheckPage.as_view(), name="check-upload"),
    path("accounts/import/", uploads.ImportAccountsPage.as_view(), name="import-accounts"),
    path(
        "audit-log/",
        audit.AuditLogPage.as_view(menu=Place(Section.ADMINISTRATION, 80)),
        name="audit-log",
    ),
    path("audit-log/<int:pk>/", audit.AuditEntryPage.as_view(), name="audit-entry"),
    path(
        "api-reference/",
        ApiReferencePage.as_view(menu=Place(Section.REFERENCE, 90)),
        name="api-reference",
    ),
]
