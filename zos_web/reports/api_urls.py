from django.urls import path

from zos_web.reports import api

app_name = "reports-api"
urlpatterns = [
    path("systems/<uuid:system_id>/views/<slug:kind>/", api.ModelView.as_view(), name="view"),
    path("runs/<uuid:run_id>/passport.pdf", api.PassportPdf.as_view(), name="passport-pdf"),
    path("runs/<uuid:run_id>/passport.docx", api.PassportDocx.as_view(), name="passport-docx"),
    path("runs/<uuid:run_id>/result.xlsx", api.ResultXlsx.as_view(), name="result-xlsx"),
]
