from tests.access.routes_runs import done, system
from tests.support.routes import ADMINS, BUILDERS, EVERY_ROLE, Route

FREQUENCY, LOSS = [1e-6, 1e-5, 1e-4, 1e-3], [1, 10, 100, 1000]
FORM = {
    f"{key}{at}": edge for key, edges in (("frequency", FREQUENCY), ("loss", LOSS)) for at, edge in enumerate(edges)
}


def after(make):
    """An empty query, once there is something for an outsider not to see."""
    return lambda w: make(w) and {}


def protection(w):
    return [system(w).protections.get().id]


ROUTES = [
    *(
        Route(f"{app}:{name}", "GET", EVERY_ROLE, data=after(done), recorded=name.startswith("card"))
        for app in ("register", "register-api")
        for name in ("rows", "plan", "card-xlsx", "card-docx")
    ),
    Route("register:computing", "GET", EVERY_ROLE),
    Route("register:recompute", "POST", BUILDERS, data=after(system)),
    Route("register:bands", "GET", ADMINS),
    Route("register:bands", "POST", ADMINS, data=lambda w: {**FORM, "currency": "EUR"}),
    Route("register:action", "GET", BUILDERS, args=protection),
    Route("register:action", "POST", BUILDERS, args=protection, data=lambda w: {"base": 1, "status": "done"}),
    Route("register:place", "GET", BUILDERS, args=lambda w: [system(w).id]),
    Route("register:place", "POST", BUILDERS, args=lambda w: [system(w).id], data=lambda w: {"site": "North"}),
    Route("register-api:bands", "GET", EVERY_ROLE),
    Route(
        "register-api:bands", "PUT", ADMINS, data=lambda w: {"frequency": FREQUENCY, "loss": LOSS, "currency": "EUR"}
    ),
]
