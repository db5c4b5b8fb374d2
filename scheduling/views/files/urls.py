from django.urls import path

from scheduling.views.files import downloads, rows, uploads

urlpatterns = [
    path("terms/<slug:term>/files/", uploads.files, name="files"),
    path("terms/<slug:term>/files/export.<slug:ending>", downloads.export, name="term_export"),
    path("uploads/new/", uploads.term_upload, name="term_upload"),
    path("uploads/template.xlsx", downloads.template, name="import_template"),
    path("uploads/<uuid:uid>/", uploads.preview, name="upload"),
    path("uploads/<uuid:uid>/sheets/<int:number>/", uploads.sheet, name="upload_sheet"),
    path("uploads/<uuid:uid>/sheets/<int:number>/rows/", rows.rows, name="upload_rows"),
    path("uploads/<uuid:uid>/skipped.xlsx", rows.skipped, name="upload_skipped"),
    path("uploads/<uuid:uid>/discard/", uploads.discard, name="upload_discard"),
]
