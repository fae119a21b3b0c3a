"""Writes constraints.txt, and the table of THIRD-PARTY-NOTICES.md, from the packages that are installed."""

import re
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
CONSTRAINTS, NOTICES = ROOT / "constraints.txt", ROOT / "THIRD-PARTY-NOTICES.md"
_TABLE = "| Package | Licence |\n|---|---|\n"


def needed_to_run():
    """The product's dependencies and theirs, by name."""
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    waiting, seen, found = [Requirement(text) for text in wanted], set(), {}
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        found[name] = metadata.distribution(name)
        for extra in ("", *requirement.extras):
            if (name, extra) not in seen:
                seen.add((name, extra))
                inner = map(Requirement, found[name].requires or ())
                waiting += [one for one in inner if not one.marker or one.marker.evaluate({"extra": extra})]
    return dict(sorted(found.items()))


def licence(package):
    fields = package.metadata
    listed = [one.rpartition(" :: ")[2] for one in fields.get_all("Classifier", []) if one.startswith("License ::")]
    first_line = (fields.get("License") or "").strip().partition("\n")[0]
    short = first_line if len(first_line) < 40 and len(listed) < 2 else ""
    return fields.get("License-Expression") or short or ", ".join(listed) or "See its licence file"


def main():
    packages = needed_to_run()
    pins = "".join(f"{name}=={package.version}\n" for name, package in packages.items())
    CONSTRAINTS.write_text(f"# The versions that the tests pass with. `make constraints` writes this file.\n{pins}")
    rows = "".join(f"| {name} | {licence(package)} |\n" for name, package in packages.items())
    NOTICES.write_text(re.split(re.escape(_TABLE), NOTICES.read_text())[0] + _TABLE + rows)


if __name__ == "__main__":
    main()
