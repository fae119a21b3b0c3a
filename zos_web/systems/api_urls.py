from django.urls import include, path

from zos_web.systems.api import preconditions, revisions, systems

_of_a_system = [
    path("", systems.OneSystem.as_view(), name="system"),
    path("model/", systems.SystemModel.as_view(), name="model"),
    path("openpsa/", systems.OpenPsa.as_view(), name="openpsa"),
    path("openpsa.xml", systems.OpenPsaFile.as_view(), name="openpsa-file"),
    path("revisions/", revisions.Revisions.as_view(), name="revisions"),
    path("revisions/<int:number>/", revisions.OneRevision.as_view(), name="revision"),
    path("revisions/<int:number>/model/", revisions.RevisionModel.as_view(), name="revision-model"),
    path("revisions/<int:number>/restore/", revisions.Restore.as_view(), name="restore"),
    path("preconditions/", preconditions.Preconditions.as_view(), name="preconditions"),
]

app_name = "systems-api"
urlpatterns = [
    path("systems/", systems.Systems.as_view(), name="systems"),
    path("systems/<uuid:system_id>/", include(_of_a_system)),
    path("preconditions/<uuid:precondition_id>/", preconditions.OnePrecondition.as_view(), name="precondition"),
]
