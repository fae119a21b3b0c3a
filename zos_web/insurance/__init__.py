"""Publications, quotes, clusters, contracts and insured events."""
