from django.urls import path

from zos_web.insurance.views import clusters, contracts, publications, quotes

app_name = "insurance"
urlpatterns = [
    path("systems/<uuid:id>/publications/", publications.Publications.as_view(), name="publications"),
    path("publications/<uuid:id>/withdraw/", publications.Withdraw.as_view(), name="withdraw"),
    path("published/", publications.Published.as_view(), name="published"),
    path("published/<uuid:id>/", publications.OnePublished.as_view(), name="publication"),
    path("published/<uuid:id>/model.json", publications.PublishedFile.as_view(), name="published-file"),
    path("quotes/", quotes.Quotes.as_view(), name="quotes"),
    path("quotes/new/", quotes.ChooseSubject.as_view(), name="choose-subject"),
    path("quotes/new/<uuid:id>/", quotes.NewQuote.as_view(), name="new-quote"),
    path("quotes/new/<uuid:id>/<int:number>/", quotes.NewQuote.as_view(), name="quote-revision"),
    path("quotes/<uuid:id>/", quotes.OneQuote.as_view(), name="quote"),
    path("quotes/<uuid:id>/recompute/", quotes.Recompute.as_view(), name="recompute"),
    path("quotes/<uuid:id>/contract/", contracts.ContractFromQuote.as_view(), name="accept-quote"),
    path("clusters/", clusters.Clusters.as_view(), name="clusters"),
    path("clusters/new/", clusters.NewCluster.as_view(), name="new-cluster"),
    path("clusters/<uuid:id>/", clusters.OneCluster.as_view(), name="cluster"),
    path("clusters/<uuid:id>/edit/", clusters.EditCluster.as_view(), name="edit-cluster"),
    path("clusters/<uuid:id>/delete/", clusters.DeleteCluster.as_view(), name="delete-cluster"),
    path("clusters/<uuid:id>/compute/", clusters.ComputeCluster.as_view(), name="compute-cluster"),
    path("clusters/<uuid:id>/payouts.svg", clusters.ClusterPicture.as_view(), name="cluster-svg"),
    path("clusters/<uuid:id>/cluster.xlsx", clusters.ClusterWorkbook.as_view(), name="cluster-xlsx"),
    path("clusters/<uuid:id>/contracts/", contracts.Contracts.as_view(), name="contracts"),
    path("clusters/<uuid:id>/contracts/new/", contracts.NewContract.as_view(), name="new-contract"),
    path("clusters/<uuid:id>/events/", contracts.Events.as_view(), name="events"),
    path("clusters/contracts/<uuid:id>/", contracts.OneContract.as_view(), name="contract"),
    path("clusters/contracts/<uuid:id>/edit/", contracts.EditContract.as_view(), name="edit-contract"),
    path("clusters/contracts/<uuid:id>/delete/", contracts.DeleteContract.as_view(), name="delete-contract"),
    path("clusters/contracts/<uuid:id>/events/new/", contracts.NewEvent.as_view(), name="new-event"),
    path("clusters/events/<uuid:id>/", contracts.OneEvent.as_view(), name="event"),
    path("clusters/events/<uuid:id>/edit/", contracts.EditEvent.as_view(), name="edit-event"),
    path("clusters/events/<uuid:id>/delete/", contracts.DeleteEvent.as_view(), name="delete-event"),
    path("clusters/payouts/<uuid:id>/delete/", contracts.DeletePayout.as_view(), name="delete-payout"),
]
