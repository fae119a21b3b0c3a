"""The symbols of a fault tree (IEC 61025), as SVG path data that the editor and the pictures share.

A symbol is drawn in a square of `SIZE`, with y pointing down. Its origin, (0, 0), is the middle of the square's top
edge: the line from the description box ends there. So x runs from -SIZE / 2 to SIZE / 2, and y from 0 to SIZE.
"""

from typing import NamedTuple

SIZE = 36
MARK_SIZE = 14


class Symbol(NamedTuple):
    """`outline` is filled and stroked, and `detail` is only stroked, over it.

    The line to the inputs leaves from (0, `foot`). A short text, such as 2/3 or a sheet's number, is centred on
    (0, `middle`).
    """

    outline: str
    foot: float
    middle: float
    detail: str = ""


_OR = "M0 0Q16 8 16 24V35Q0 25 -16 35V24Q-16 8 0 0Z"

SYMBOLS = {
    "and": Symbol("M-16 34V16A16 16 0 0 1 16 16V34Z", 34, 20),
    "or": Symbol(_OR, 30, 19),
    "xor": Symbol(_OR, 30, 19, "M-16 35L0 0L16 35"),
    "vote": Symbol(_OR, 30, 19),  # k/n is written in it
    "not": Symbol("M0 0A4 4 0 0 1 0 8A4 4 0 0 1 0 0ZM-16 8H16V30H-16Z", 30, 19),
    "basic": Symbol("M0 0A16 16 0 0 1 0 32A16 16 0 0 1 0 0Z", 32, 16),
    "undeveloped": Symbol("M0 0L18 15L0 30L-18 15Z", 30, 15),
    "house": Symbol("M0 0L15 12V32H-15V12Z", 32, 20),  # a constant: always, or never
    "transfer": Symbol("M0 0L18 32H-18Z", 32, 22),
}

# Filled paths centred on (0, 0), in a square of MARK_SIZE. The initiator's stands to the left of the symbol, at
# (-MARK_AT[0], MARK_AT[1]), and the repeated event's to the right, at MARK_AT.
MARKS = {
    "initiator": "M2 -7L-5 1H-1L-2 7L5 -1H1Z",  # lightning
    "repeated": "M-6 -6H2V-3H-3V2H-6ZM-2 -2H6V6H-2Z",  # two cards
}
MARK_AT = (28, 16)


def as_data() -> dict[str, object]:
    """Everything above, ready for JSON."""
    symbols = {name: symbol._asdict() for name, symbol in SYMBOLS.items()}
    return {"size": SIZE, "symbols": symbols, "marks": MARKS, "mark_size": MARK_SIZE, "mark_at": MARK_AT}
