from django.urls import URLPattern, URLResolver, include, path

from zos_web.systems.views import buttons, drawing, history, lists, live, occasions, parts, start, top_level

_of_a_revision = [
    path("", history.RevisionPage.as_view(), name="revision"),
    path("restore/", history.Restore.as_view(), name="restore"),
    path("model.json", history.DownloadModel.as_view(), name="download"),
    path("openpsa/", history.OpenPsaPage.as_view(), name="openpsa"),
    path("openpsa.xml", history.DownloadOpenPsa.as_view(), name="download_openpsa"),
]
_of_a_system: list[URLPattern | URLResolver] = [
    path("", drawing.Editor.as_view(), name="model"),
    path("editor/state/", drawing.State.as_view(), name="editor_state"),
    path("editor/check/", drawing.Check.as_view(), name="editor_check"),
    path("editor/form/", drawing.Forms.as_view(), name="editor_form"),
    path("editor/read/", drawing.Read.as_view(), name="editor_read"),
    path("editor/save/", drawing.Save.as_view(), name="editor_save"),
    path("figures/", lists.Figures.as_view(), name="figures"),
    path("names/", lists.Names.as_view(), name="names"),
    path("named/", lists.Named.as_view(), name="named"),
    path("copy/", start.CopySystem.as_view(), name="copy"),
    path("turn/", buttons.Turn.as_view(), name="turn"),
    path("archive/", buttons.Archive.as_view(), name="archive"),
    path("delete/", buttons.DeleteSystem.as_view(), name="delete"),
    path("settings/", top_level.SettingsPage.as_view(), name="settings"),
    path("workforce/", top_level.WorkforcePage.as_view(), name="workforce"),
    path("cover/", top_level.CoverPage.as_view(), name="cover"),
    path("workforce/preview/", live.WorkforcePreview.as_view(), name="preview_workforce"),
    path("cover/preview/", live.CoverPreview.as_view(), name="preview_cover"),
    path("cover/remove/", buttons.RemoveCover.as_view(), name="remove_cover"),
    path("revisions/", history.RevisionList.as_view(), name="revisions"),
    path("revisions/<int:number>/", include(_of_a_revision)),
    path("model/preconditions/several/", parts.ListPreconditions.as_view(), name="list_preconditions"),
    path("model/preconditions/quick/", parts.AddCause.as_view(), name="add_cause"),
    path("model/outcomes/<uuid:part_id>/losses/", parts.LossesPage.as_view(), name="losses"),
    path("model/<slug:section>/", lists.SectionList.as_view(), name="section"),
    path("model/<slug:section>/new/", parts.PartPage.as_view(), name="part_new"),
    path("model/<slug:section>/new/preview/", live.PartPreview.as_view(), name="preview_new"),
    path("model/<slug:section>/<uuid:part_id>/", parts.PartPage.as_view(), name="part"),
    path("model/<slug:section>/<uuid:part_id>/preview/", live.PartPreview.as_view(), name="preview"),
    path("model/<slug:section>/<uuid:part_id>/delete/", parts.DeletePart.as_view(), name="delete_part"),
]

app_name = "systems"
urlpatterns = [
    path("systems/", start.SystemList.as_view(), name="list"),
    path("systems/new/", start.NewSystem.as_view(), name="new"),
    path("systems/new/library/", start.FromLibrary.as_view(), name="from_library"),
    path("systems/new/file/", start.ImportSystem.as_view(), name="import"),
    path("systems/<uuid:id>/occasions/<str:name>/", occasions.AddOccasions.as_view(), name="add-occasions"),
    path("systems/<uuid:system_id>/", include(_of_a_system)),
]
