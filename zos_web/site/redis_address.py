"""The broker's address, made safe."""

from urllib.parse import parse_qsl, urlencode

_CHECKS = ("required", "optional", "none")


def verifying(addresses: str) -> str:
    """kombu takes any certificate unless the address says otherwise. Here the address must say so to get that."""
    return ";".join(_verifying(one) if one.lower().startswith("rediss://") else one for one in addresses.split(";"))


def _verifying(address: str) -> str:
    server, _, query = address.partition("?")
    options = dict(parse_qsl(query))
    # kombu also reads CERT_NONE, which redis-py does not.
    check = options["ssl_cert_reqs"] = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if check not in _CHECKS:
        raise ValueError(f"CELERY_BROKER_URL: ssl_cert_reqs is one of {', '.join(_CHECKS)}")
    options.setdefault("ssl_check_hostname", "false" if check == "none" else "true")
    return f"{server}?{urlencode(options, safe='/')}"
