from django.urls import path

from zos_web.logs.views import imports, links, logs, table

app_name = "logs"
urlpatterns = [
    path("logs/", logs.LogList.as_view(), name="list"),
    path("logs/new/", logs.NewLog.as_view(), name="new"),
    path("logs/templates/<slug:kind>.<slug:extension>", logs.BlankJournal.as_view(), name="template"),
    path("logs/upload/", imports.UploadPage.as_view(), name="upload_new"),
    path("logs/imports/<uuid:id>/", imports.ImportPage.as_view(), name="import"),
    path("logs/imports/<uuid:id>/discard/", imports.DiscardPreview.as_view(), name="discard"),
    path("logs/imports/<uuid:id>/undo/", imports.UndoImport.as_view(), name="undo"),
    path("logs/<uuid:id>/", logs.LogPage.as_view(), name="detail"),
    path("logs/<uuid:id>/edit/", logs.EditLog.as_view(), name="edit"),
    path("logs/<uuid:id>/delete/", logs.DeleteLog.as_view(), name="delete"),
    path("logs/<uuid:id>/entries.csv", logs.ExportEntries.as_view(), name="export"),
    path("logs/<uuid:id>/entries/<uuid:entry_id>/", logs.EditEntry.as_view(), name="entry"),
    path("logs/<uuid:id>/entries/<uuid:entry_id>/delete/", logs.DeleteEntry.as_view(), name="delete_entry"),
    path("logs/<uuid:id>/upload/", imports.UploadPage.as_view(), name="upload"),
    path("logs/<uuid:id>/link/", links.ChoosePrecondition.as_view(), name="choose_precondition"),
    path("logs/preconditions/<uuid:id>/", links.LinkPage.as_view(), name="link"),
    path("logs/preconditions/<uuid:id>/unlink/", links.Unlink.as_view(), name="unlink"),
    path("systems/<uuid:id>/precondition-table/", table.TablePage.as_view(), name="precondition_table"),
    path("systems/<uuid:id>/precondition-table/save/", table.SaveTable.as_view(), name="save_table"),
    path("systems/<uuid:id>/precondition-table.<slug:extension>", table.ExportTable.as_view(), name="export_table"),
]
