from django.urls import path

from novate.office.api import audit, mappings, uploads

urlpatterns = [
    path("audit-log/", audit.AuditLog.as_view(), name="audit-log"),
    path("uploads/check/<slug:kind>/", uploads.CheckUpload.as_view(), name="check-upload"),
    path("uploads/suggest/<slug:kind>/", mappings.SuggestMapping.as_view(), name="suggest-mapping"),
    path("mappings/", mappings.Mappings.as_view(), name="mappings"),
    path("mappings/<int:pk>/forget/", mappings.ForgetMapping.as_view(), name="forget-mapping"),
    path("uploads/<int:pk>/", uploads.OneUpload.as_view(), name="upload"),
    path("uploads/<int:pk>/confirm/", uploads.ConfirmUpload.as_view(), name="confirm-upload"),
    path("uploads/<int:pk>/file/", uploads.UploadedFile.as_view(), name="upload-file"),
]
