"""The form of an event tree, as a list of its sequences."""

from zos_web.i18n import N_
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.groups import Fields, card, side_by_side
from zos_web.systems.forms.inputs import Input, Lines
from zos_web.systems.forms.layouts import NAME
from zos_web.systems.forms.repeaters import Repeater


def event_tree() -> list[Element]:
    sequence = side_by_side(
        Lines("path", N_("Branches taken"), N_("One on each line, such as alarm or !alarm."), lines=3, required=True),
        Input("outcome", N_("Ends in"), N_("An outcome's name. Leave it blank for no harm.")),
    )
    more = Fields(
        [Input("label", N_("Description")), Input("note", N_("Note"), lines=3)], legend=N_("More"), look="folded"
    )
    return [
        card("", side_by_side(Input(NAME, N_("Event tree"), required=True), Input("start", N_("Starts from"))), more),
        card("", Repeater("sequences", N_("Sequences"), [sequence], add=N_("Add a sequence"), look="block")),
    ]
