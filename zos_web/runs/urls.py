from django.urls import path

from zos_web.runs.views import result, starting

app_name = "runs"
urlpatterns = [
    path("systems/<uuid:system_id>/runs/", starting.RunList.as_view(), name="list"),
    path("systems/<uuid:system_id>/runs/start/", starting.Start.as_view(), name="start"),
    path("systems/<uuid:system_id>/runs/latest/", starting.Latest.as_view(), name="latest"),
    path("systems/<uuid:system_id>/runs/new/", starting.Analyse.as_view(), name="analyse"),
    path("runs/<uuid:run_id>/", result.Result.as_view(), name="detail"),
    path("runs/<uuid:run_id>/repeat/", starting.Repeat.as_view(), name="repeat"),
    path("runs/<uuid:run_id>/tree/", result.TreeWindow.as_view(), name="tree"),
    path("runs/<uuid:run_id>/tables/<slug:key>/", result.WholeTable.as_view(), name="table"),
    path("runs/<uuid:run_id>/pictures/<slug:key>.svg", result.Picture.as_view(), name="picture"),
]
