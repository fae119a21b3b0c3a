"""A cluster: one insurer's contracts for one year, and the law of their total payout."""

from zos_web.engine.cluster.result import compute_cluster
from zos_web.engine.cluster.schema import FORMAT, ClusterFile, Risk

__all__ = ["FORMAT", "ClusterFile", "Risk", "compute_cluster"]
