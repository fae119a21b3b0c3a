"""A phi-factor group as the alpha-factor group that has the same events."""

import math

from zos_web.engine.logic.common_causes import MAX_MEMBERS
from zos_web.formats.openpsa.xml_file import Element
from zos_web.i18n import N_

Number = float | str


def as_alpha_factors(base: Number, phis: list[Number], group: Element) -> tuple[Number, list[Number]]:
    """A member's total probability, and the factors. As in SCRAM, each event of k members has φk × `base`."""
    count = len(phis)
    if count > MAX_MEMBERS:
        raise group.error(N_("too many items: the limit is {max_length}"), max_length=MAX_MEMBERS)
    given = [phi for phi in phis if not isinstance(phi, str)]
    if min(given, default=0) < 0 or (len(given) == count and abs(sum(given) - 1) > 1e-4):
        raise group.error(N_("the phi factors must be 0 or more, and add up to 1"))
    of_member = [math.comb(count - 1, size) for size in range(count)]
    of_group = [math.comb(count, size + 1) for size in range(count)]
    share, whole = _weighted(of_member, phis), _weighted(of_group, phis)
    total = f"({base}) * ({share})" if isinstance(base, str) or isinstance(share, str) else base * share
    return total, [
        f"{ways} * ({phi}) / ({whole})" if isinstance(whole, str) else ways * float(phi) / whole
        for ways, phi in zip(of_group, phis, strict=True)
    ]


def _weighted(counts: list[int], phis: list[Number]) -> Number:
    pairs = list(zip(counts, phis, strict=True))
    if any(isinstance(phi, str) for phi in phis):
        return " + ".join(f"{count} * ({phi})" for count, phi in pairs)
    return math.fsum(count * float(phi) for count, phi in pairs)
