"""The form of the access table, whose rows are in tests/access/routes_*.py."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import wraps

ADMINS = frozenset({"admin"})
BUILDERS = ADMINS | {"expert"}
INSURERS = ADMINS | {"insurer"}
EVERY_ROLE = BUILDERS | INSURERS
OPERATORS = frozenset({"operator"})
ANYONE = EVERY_ROLE | {"anonymous"}


@dataclass(frozen=True)
class Route:
    """`args`, `data` and `headers` are functions of the world; `data` is the query string of a GET."""

    name: str
    method: str
    allowed: frozenset
    _: KW_ONLY
    args: Callable | None = None
    data: Callable | None = None
    headers: Callable | None = None
    multipart: bool = False
    json: bool = False  # a page's route that takes JSON
    private: bool | None = None  # names a thing of the owner's organisation; by default, if it has args
    recorded: bool | None = None  # leaves an audit record; by default, unless it is a GET
    off: bool = False  # until a setting turns it on; its own tests do that

    @property
    def is_private(self):
        return self.args is not None if self.private is None else self.private

    @property
    def is_recorded(self):
        return self.method != "GET" if self.recorded is None else self.recorded


def once(build):
    """Makes `build(world)` return the same thing each time it is asked for in one world."""

    @wraps(build)
    def built(world):
        if build not in world.things:
            world.things[build] = build(world)
        return world.things[build]

    return built
