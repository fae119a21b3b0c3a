"""Finds the translatable strings of the source, and keeps the Russian catalogues in step with them.

python -m tests.support.strings [PATH…]                 lists what has no Russian yet
python -m tests.support.strings --append FILE [PATH…]   adds that to FILE, with empty translations
python -m tests.support.strings --fill FILE             adds lines of standard input: `[context ::] English => Russian`,
                                                        plural forms parted by ` | `
python -m tests.support.strings --prune FILE            drops entries that are unused, or that another file has too
"""

import argparse
import ast
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

import polib
from django.conf import settings
from django.utils.translation.template import templatize

from zos_web.locale import catalogue_files

ROOT = Path(__file__).resolve().parents[2]
SOURCES = (ROOT / "zos_web", ROOT / "templates")
_ARGUMENTS = {
    "N_": ("text",),
    "_": ("text",),
    "gettext": ("text",),
    "gettext_noop": ("text",),
    "ngettext": ("text", "plural"),
    "pgettext": ("context", "text"),
    "npgettext": ("context", "text", "plural"),
}


class Message(NamedTuple):
    text: str
    plural: str = ""
    context: str = ""

    def __str__(self):
        return (f"{self.context} :: " if self.context else "") + " | ".join(filter(None, (self.text, self.plural)))

    @classmethod
    def of(cls, entry):
        return cls(entry.msgid, entry.msgid_plural, entry.msgctxt or "")


def used_messages(paths=SOURCES):
    """Each message, with a file that uses it."""
    files = (file for path in map(Path, paths) for file in ([path] if path.is_file() else sorted(path.rglob("*"))))
    return {message: file for file in files for message in _messages_in(file)}


def _messages_in(file):
    if file.suffix == ".py":
        return _marked(ast.parse(file.read_text()))
    if file.suffix in (".html", ".svg", ".txt") and "templates" in file.parts:
        return _in_template(file.read_text())
    return []


def _in_template(source):
    # templatize blots out everything but the gettext calls, which it writes as Python, each on one line.
    code = templatize(source)
    for start in (at for at in range(len(code)) if code.startswith(("gettext(", "_("), at)):
        while start and code[start - 1] in "np":
            start -= 1
        ends = (at + 1 for at in range(start, len(code)) if code[at] == ")")
        yield from next((_marked(tree) for end in ends if (tree := _parsed(code[start:end]))), [])


def _parsed(code):
    try:
        return ast.parse(textwrap.dedent(code))
    except SyntaxError:
        return None


def _marked(tree):
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        roles = _ARGUMENTS.get(name.removesuffix("_lazy"), ())
        texts = [argument.value for argument in call.args[: len(roles)] if isinstance(argument, ast.Constant)]
        if roles and len(texts) == len(roles) and all(isinstance(text, str) and text for text in texts):
            yield Message(**dict(zip(roles, texts, strict=True)))


def entries(leaving_out=None):
    """Every entry of every catalogue, as (file, entry)."""
    files = (file for file in catalogue_files("ru") if not (leaving_out and file.samefile(leaving_out)))
    return [(file, entry) for file in files for entry in polib.pofile(str(file)) if not entry.obsolete]


def missing(paths=SOURCES):
    known = {Message.of(entry) for _, entry in entries() if entry.translated()}
    return {message: file for message, file in used_messages(paths).items() if message not in known}


def _add(catalogue, message, forms):
    catalogue[:] = [entry for entry in catalogue if Message.of(entry) != message]
    entry = polib.POEntry(msgid=message.text, msgid_plural=message.plural, msgctxt=message.context or None)
    if message.plural:
        entry.msgstr_plural = dict(enumerate(forms or [""] * 3))
    else:
        entry.msgstr = " | ".join(forms)
    catalogue.append(entry)


def _fill(catalogue, elsewhere):
    for line in filter(str.strip, sys.stdin):
        english, russian = line.rstrip("\n").split(" => ")
        context, _, english = english.rpartition(" :: ")
        forms = russian.split(" | ")
        is_plural = len(forms) == 3 and english.count(" | ") == 1
        message = Message(*(english.split(" | ") if is_plural else [english]), context=context)
        if message not in elsewhere:
            _add(catalogue, message, forms)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for action in ("append", "fill", "prune"):
        parser.add_argument(f"--{action}", metavar="FILE", type=Path)
    parser.add_argument("paths", nargs="*", default=SOURCES)
    options = parser.parse_args()
    settings.configure()
    if not (file := options.append or options.fill or options.prune):
        print(*missing(options.paths), sep="\n")
        return
    file.touch()
    catalogue = polib.pofile(str(file), wrapwidth=0)
    catalogue.metadata.update({"Content-Type": "text/plain; charset=UTF-8", "Language": "ru"})
    elsewhere = {Message.of(entry) for _, entry in entries(leaving_out=file) if entry.translated()}
    if options.append:
        for message in missing(options.paths):
            _add(catalogue, message, [])
    elif options.fill:
        _fill(catalogue, elsewhere)
    else:
        wanted = used_messages().keys() - elsewhere
        catalogue[:] = [entry for entry in catalogue if Message.of(entry) in wanted]
    draft = file.with_suffix(".draft")  # a server that starts meanwhile must not read half a file
    catalogue.save(str(draft))
    draft.replace(file)


if __name__ == "__main__":
    main()
