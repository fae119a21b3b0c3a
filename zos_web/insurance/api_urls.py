from django.urls import path

from zos_web.insurance.api import clusters, contracts, imports, publications, quotes

app_name = "insurance-api"
urlpatterns = [
    path("systems/<uuid:system_id>/publications/", publications.Publications.as_view(), name="publications"),
    path("publications/<uuid:id>/", publications.OnePublication.as_view(), name="publication"),
    path("publications/<uuid:id>/withdraw/", publications.Withdrawal.as_view(), name="withdraw"),
    path("published/", publications.Published.as_view(), name="published"),
    path("published/<uuid:id>/model/", publications.PublishedModel.as_view(), name="published-model"),
    path("quotes/", quotes.Quotes.as_view(), name="quotes"),
    path("quotes/<uuid:id>/", quotes.OneQuote.as_view(), name="quote"),
    path("quotes/<uuid:id>/cancel/", quotes.CancelQuote.as_view(), name="cancel-quote"),
    path("quotes/<uuid:id>/recomputations/", quotes.Recomputations.as_view(), name="recomputations"),
    path("recomputations/<uuid:id>/", quotes.OneRecomputation.as_view(), name="recomputation"),
    path("quote-batches/", quotes.Batches.as_view(), name="batches"),
    path("quote-batches/<uuid:id>/", quotes.OneBatch.as_view(), name="batch"),
    path("quote-batches/<uuid:id>/cancel/", quotes.CancelBatch.as_view(), name="cancel-batch"),
    path("clusters/", clusters.Clusters.as_view(), name="clusters"),
    path("clusters/<uuid:id>/", clusters.OneCluster.as_view(), name="cluster"),
    path("clusters/<uuid:id>/runs/", clusters.ClusterRuns.as_view(), name="cluster-runs"),
    path("clusters/<uuid:id>/xlsx/", clusters.ClusterWorkbook.as_view(), name="cluster-xlsx"),
    path("clusters/<uuid:id>/contracts/", contracts.Contracts.as_view(), name="contracts"),
    path("clusters/<uuid:id>/insured-events/", contracts.ClusterEvents.as_view(), name="cluster-events"),
    path("clusters/<uuid:id>/imports/", imports.Imports.as_view(), name="imports"),
    path("cluster-imports/<uuid:id>/", imports.OneImport.as_view(), name="import"),
    path("cluster-imports/<uuid:id>/cancel/", imports.CancelImport.as_view(), name="cancel-import"),
    path("cluster-runs/<uuid:id>/", clusters.OneClusterRun.as_view(), name="cluster-run"),
    path("cluster-runs/<uuid:id>/cancel/", clusters.CancelClusterRun.as_view(), name="cancel-cluster-run"),
    path("contracts/<uuid:id>/", contracts.OneContract.as_view(), name="contract"),
    path("contracts/<uuid:id>/insured-events/", contracts.Events.as_view(), name="events"),
    path("insured-events/<uuid:id>/", contracts.OneEvent.as_view(), name="event"),
    path("insured-events/<uuid:id>/payouts/", contracts.Payouts.as_view(), name="payouts"),
    path("payouts/<uuid:id>/", contracts.OnePayout.as_view(), name="payout"),
]
