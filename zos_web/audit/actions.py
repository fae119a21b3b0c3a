"""The kinds of action. Each app declares its own beside the services that take them."""

LABELS: dict[str, str] = {}


def action(code: str, label: str) -> str:
    """`code` is stored for ever; `label` is marked with N_ and translated when shown."""
    LABELS[code] = label
    return code
