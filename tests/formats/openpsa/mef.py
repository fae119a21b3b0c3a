"""Short ways to write Open-PSA and to compute it."""

import pytest

from zos_web.engine.analysis import compute
from zos_web.engine.problems import InputError
from zos_web.formats.openpsa import read_openpsa

P = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.4}


def tag(name, /, *children, **attributes):
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items())
    inner = "".join(f'<float value="{child}"/>' if isinstance(child, int | float) else child for child in children)
    return f"<{name}{listed}>{inner}</{name}>"


def refs(names, kind="basic-event"):
    return "".join(f'<{kind} name="{name}"/>' for name in names)


def define(kind, name, *children, **attributes):
    return f'<define-{kind} name="{name}"' + tag(f"define-{kind}", *children, **attributes)[len(kind) + 8 :]


def mef(*definitions, data=P):
    """One definition a line, from line 3."""
    events = [define("basic-event", name, value) for name, value in data.items()]
    lines = ["<opsa-mef>", '<define-fault-tree name="tree">', *definitions, *events, "</define-fault-tree>"]
    return "\n".join([*lines, "</opsa-mef>"])


def with_expression(expression, *definitions):
    return mef(define("gate", "top", refs("a")), define("basic-event", "a", expression), *definitions, data={})


def read(*texts, **options):
    data = [text if isinstance(text, bytes) else text.encode() for text in texts]
    return read_openpsa([(f"{index}.xml", one) for index, one in enumerate(data, 1)], **options)


def probabilities(*texts, **options):
    outcomes = compute(read(*texts, **options).validate())["outcomes"]
    return {name: outcome["probability"] for name, outcome in outcomes.items()}


def refusal(*texts):
    with pytest.raises(InputError) as raised:
        read(*texts).validate()
    return str(raised.value)
