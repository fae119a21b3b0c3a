"""An XML file as a tree of elements that know their lines. Nothing outside the file is ever read."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any
from xml.parsers import expat

from zos_web.engine.problems import InputError, Problem
from zos_web.formats.text import decode
from zos_web.i18n import N_

MAX_FILE_BYTES = 64 * 2**20
MAX_ELEMENTS = 2_000_000
ROOTS = ("opsa-mef", "open-psa")
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z0-9._-]{1,40})["']""")
_ROLE = ("name", "role")
# The XML attributes that each element may have; any other element has none.
_ATTRIBUTES = {
    tag: frozenset(allowed)
    for tags, allowed in (
        ("opsa-mef open-psa define-fault-tree gate basic-event house-event", ("name",)),
        ("define-event-tree define-functional-event define-sequence define-branch define-rule", ("name",)),
        ("event-tree sequence branch rule test-initiating-event", ("name",)),
        ("define-initiating-event", ("name", "event-tree")),
        ("fork", ("functional-event",)),
        ("path", ("state",)),
        ("set-house-event", ("name", "direction")),
        ("test-functional-event", ("name", "state")),
        ("define-component define-gate define-basic-event define-house-event", _ROLE),
        ("define-parameter", (*_ROLE, "unit")),
        ("define-CCF-group", (*_ROLE, "model")),
        ("event", ("name", "type")),
        ("parameter", ("name", "unit")),
        ("system-mission-time mission-time", ("unit",)),
        ("constant bool int float", ("value",)),
        ("atleast", ("min",)),
        ("cardinality", ("min", "max")),
        ("factor", ("level",)),
        ("attribute", ("name", "value", "type")),
    )
    for tag in tags.split()
}
_FOREIGN = ("xmlns", "xml:", "xsi:")


class Element:
    __slots__ = ("attributes", "children", "file", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.file = file
        self.line = line
        self.children: list[Element] = []
        self.text = ""

    def error(self, template: str, **values: Any) -> InputError:
        return InputError([Problem(template, {"tag": self.tag[:50], **values}, line=self.line, file=self.file)])

    def unsupported(self) -> InputError:
        return self.error(N_("<{tag}> is not supported here"))

    def check(self) -> None:
        """Refuses what the format does not give this element, since it could change the meaning."""
        allowed = _ATTRIBUTES.get(self.tag, ())
        for name in self.attributes:
            if name not in allowed and not name.startswith(_FOREIGN):
                raise self.error(N_("the attribute “{name}” of <{tag}> is not supported"), name=name[:50])
        if self.text and self.tag != "label":
            raise self.error(N_("<{tag}> cannot hold the text “{text}”"), text=self.text.strip()[:50])

    def require(self, name: str) -> str:
        value = self.attributes.get(name, "").strip()
        if not value:
            raise self.error(N_("<{tag}> needs the attribute “{name}”"), name=name)
        return value

    def arguments(self, *counts: int) -> list["Element"]:
        """The children, which must number one of `counts`, or with no counts at least one."""
        self.check()
        count = len(self.children)
        if not counts and not count:
            raise self.error(N_("<{tag}> is empty"))
        if counts and count not in counts:
            template = N_("the number of elements inside <{tag}> must be {wanted}, not {count}")
            raise self.error(template, wanted=" / ".join(map(str, counts)), count=count)
        return self.children

    def integer(self, name: str) -> int:
        text = self.require(name)
        if not re.fullmatch(r"\+?[0-9]{1,9}", text):
            raise self.error(N_("“{name}” of <{tag}> must be a whole number, not “{text}”"), name=name, text=text[:50])
        return int(text)

    def truth(self) -> bool:
        self.arguments(0)
        text = self.require("value")
        if text.lower() not in ("true", "false", "1", "0"):
            raise self.error(N_("the value of <{tag}> must be true or false, not “{text}”"), text=text[:50])
        return text.lower() in ("true", "1")

    def walk(self) -> Iterator["Element"]:
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending += element.children


class XmlFile:
    """A file that is parsed when it is first needed, and only once."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._data = data

    @cached_property
    def root(self) -> Element:
        try:
            if len(self._data) > MAX_FILE_BYTES:
                raise InputError(
                    [Problem(N_("an Open-PSA file has at most {limit} MB"), {"limit": MAX_FILE_BYTES >> 20})]
                )
            root = _parse(_text_of(self._data), self.name)
        except InputError as error:
            raise InputError(replace(problem, file=self.name) for problem in error.problems) from None
        prefix = root.tag[: root.tag.find(":") + 1]
        if prefix:
            for element in root.walk():
                element.tag = element.tag.removeprefix(prefix)
        if root.tag not in ROOTS:
            raise root.error(N_("this is not an Open-PSA file: it starts with <{tag}>, not <opsa-mef>"))
        return root


def _text_of(data: bytes) -> str:
    declared = _DECLARED_ENCODING.match(data)
    encoding = declared[1].decode() if declared else None
    # An editor that saves a file in another encoding leaves its declaration as it was.
    if encoding and (encoding.lower().startswith(("utf-16", "utf-32", "unicode")) or _is_utf8(data)):
        encoding = None
    text = decode(data, encoding)
    if found := _DECLARATION.match(text):
        return re.sub(r"[^\r\n]", "", found[0]) + text[found.end() :]
    return text


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _parse(text: str, file: str) -> Element:
    if text.count("<") - text.count("</") > MAX_ELEMENTS:
        raise InputError([Problem(N_("an Open-PSA file has at most {limit} elements"), {"limit": MAX_ELEMENTS})])
    parser = expat.ParserCreate()
    parser.buffer_text = True
    path = [Element("", {}, file, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, file, parser.CurrentLineNumber)
        path[-1].children.append(element)
        path.append(element)

    def characters(run: str) -> None:
        if not run.isspace() or path[-1].text:
            path[-1].text += run

    def doctype(_name: str, system: str | None, public: str | None, has_declarations: int) -> None:
        # Entities can be declared only here, so this one refusal stops their expansion and all outside reading.
        if system or public or has_declarations:
            template = N_("entities and external references are refused. Remove the <!DOCTYPE …> declaration")
            raise InputError([Problem(template, line=parser.CurrentLineNumber)])

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _tag: path.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text.encode(errors="surrogatepass"), True)
    except expat.ExpatError as error:
        values = {"column": error.offset + 1, "cause": expat.ErrorString(error.code)}
        template = N_("the XML is broken at character {column}: {cause}")
        raise InputError([Problem(template, values, line=error.lineno)]) from None
    return path[0].children[0]
