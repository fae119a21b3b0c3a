from django.urls import path

from zos_web.logs.api import files, logs

app_name = "logs-api"
urlpatterns = [
    path("logs/", logs.Logs.as_view(), name="logs"),
    path("logs/imports/", files.NewLogImports.as_view(), name="imports"),
    path("logs/imports/<uuid:id>/", files.OneImport.as_view(), name="import"),
    path("logs/imports/<uuid:id>/undo/", files.Undo.as_view(), name="undo"),
    path("logs/imports/<uuid:id>/cancel/", files.Cancel.as_view(), name="cancel"),
    path("logs/<uuid:id>/", logs.OneLog.as_view(), name="log"),
    path("logs/<uuid:id>/estimate/", logs.Estimate.as_view(), name="estimate"),
    path("logs/<uuid:id>/entries/", logs.Entries.as_view(), name="entries"),
    path("logs/<uuid:id>/entries/<uuid:entry_id>/", logs.OneEntry.as_view(), name="entry"),
    path("logs/<uuid:id>/imports/", files.LogImports.as_view(), name="log-imports"),
    path("logs/<uuid:id>/links/", logs.Links.as_view(), name="links"),
    path("logs/<uuid:id>/links/<uuid:link_id>/", logs.OneLink.as_view(), name="link"),
    path("systems/<uuid:id>/precondition-table/", files.PreconditionTable.as_view(), name="precondition-table"),
]
