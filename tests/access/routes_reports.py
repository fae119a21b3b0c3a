from tests.access.routes_runs import of_run, of_system, system
from tests.support.routes import EVERY_ROLE, Route


def pair(w):
    return dict.fromkeys("ab", str(system(w).head_id))


ROUTES = [
    Route("reports:views", "GET", EVERY_ROLE, args=of_system),
    Route("reports:view-tree", "GET", EVERY_ROLE, args=of_system),
    Route("reports:view-picture", "GET", EVERY_ROLE, args=lambda w: [system(w).id, "scheme"], recorded=True),
    Route("reports:compare", "GET", EVERY_ROLE, data=pair, private=True),
    Route("reports:compare-picture", "GET", EVERY_ROLE, data=pair, private=True, recorded=True),
    Route("reports-api:view", "GET", EVERY_ROLE, args=lambda w: [system(w).id, "formula"]),
    *(
        Route(f"{app}:{name}", "GET", EVERY_ROLE, args=of_run, recorded=True)
        for app in ("reports", "reports-api")
        for name in ("passport-pdf", "passport-docx", "result-xlsx")
    ),
]
