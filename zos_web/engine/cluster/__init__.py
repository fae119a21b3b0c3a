"""A cluster: one insurer's contracts for one year, and the law of their total payout."""

from zos_web.engine.cluster.document import FORMAT, ClusterFile, Risk
from zos_web.engine.cluster.result import compute_cluster, compute_risks

__all__ = ["FORMAT", "ClusterFile", "Risk", "compute_cluster", "compute_risks"]
