from tests.support.routes import BUILDERS, EVERY_ROLE, Route, once
from zos_web.reference.services import save_entry

PIPE = {"title": "Gas pipe", "unit": "1/year", "value": 2e-6, "source": "Our survey"}


@once
def own(w):
    return [save_entry(actor=w.owner.actor, id=None, values=PIPE | {"title": w.secret}).id.hex]


ROUTES = [
    Route("reference:list", "GET", EVERY_ROLE, data=lambda w: own(w) and {}),
    Route("reference-api:list", "GET", EVERY_ROLE, data=lambda w: own(w) and {}),
    Route("reference:pick", "GET", BUILDERS, data=lambda w: own(w) and {}),
    Route("reference:new", "GET", BUILDERS),
    Route("reference:new", "POST", BUILDERS, data=lambda w: PIPE),
    Route("reference:entry", "GET", EVERY_ROLE, args=own),
    Route("reference:take", "GET", BUILDERS, args=own),
    Route("reference:edit", "GET", BUILDERS, args=own),
    Route("reference:edit", "POST", BUILDERS, args=own, data=lambda w: PIPE | {"value": 3e-6}),
    Route("reference:delete", "POST", BUILDERS, args=own),
]
