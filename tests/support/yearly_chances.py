import math


def with_yearly_chances(part):
    """A model file as a cluster takes it: each initiator is the chance that it occurs in a year."""
    if not isinstance(part, dict):
        return part
    kept = {key: with_yearly_chances(inner) for key, inner in part.items() if key not in ("frequency", "per")}
    return kept | {"probability": -math.expm1(-part["frequency"])} if "frequency" in part else kept
