from django.urls import path

from zos_web.reports.views import compare, model_views
from zos_web.reports.views.downloads import Download

app_name = "reports"
urlpatterns = [
    path("systems/<uuid:system_id>/views/", model_views.Views.as_view(), name="views"),
    path("systems/<uuid:system_id>/views/tree/", model_views.ViewTree.as_view(), name="view-tree"),
    path("systems/<uuid:system_id>/views/<slug:kind>.svg", model_views.ViewPicture.as_view(), name="view-picture"),
    path("compare/", compare.Compare.as_view(), name="compare"),
    path("compare/measures.svg", compare.ComparePicture.as_view(), name="compare-picture"),
    path("runs/<uuid:run_id>/passport.pdf", Download.as_view(what="passport.pdf"), name="passport-pdf"),
    path("runs/<uuid:run_id>/passport.docx", Download.as_view(what="passport.docx"), name="passport-docx"),
    path("runs/<uuid:run_id>/result.xlsx", Download.as_view(what="result.xlsx"), name="result-xlsx"),
]
