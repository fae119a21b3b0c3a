from zos_web.insurance.models.clusters import Cluster, ClusterRun, Contract, InsuredEvent, KeptLaws, Payout
from zos_web.insurance.models.imports import PortfolioFile, PortfolioImport
from zos_web.insurance.models.publications import Publication
from zos_web.insurance.models.quotes import Quote, QuoteBatch, Recomputation

__all__ = [
    "Cluster",
    "ClusterRun",
    "Contract",
    "InsuredEvent",
    "KeptLaws",
    "Payout",
    "PortfolioFile",
    "PortfolioImport",
    "Publication",
    "Quote",
    "QuoteBatch",
    "Recomputation",
]
