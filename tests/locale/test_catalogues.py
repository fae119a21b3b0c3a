import re
import string
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from gettext import GNUTranslations

import pytest
from django.utils import translation

from tests.support.strings import Message, entries, missing, used_messages
from zos_web import locale
from zos_web.site import data_folder


@pytest.fixture(scope="module")
def catalogue():
    return entries()


def translations_of(entry):
    return tuple(entry.msgstr_plural.values()) if entry.msgid_plural else (entry.msgstr,)


def placeholders(text):
    try:
        fields = {name for _, name, _, _ in string.Formatter().parse(text) if name is not None}
    except ValueError:  # a lone brace: the text is not a template
        fields = set()
    return fields | set(re.findall(r"%\(\w+\)[sd]", text))


def test_every_string_has_its_russian():
    assert [f"{file.name}: {message}" for message, file in missing().items()] == []


def test_no_entry_is_unused(catalogue):
    used = used_messages()
    assert [f"{file.name}: {entry.msgid}" for file, entry in catalogue if Message.of(entry) not in used] == []


def test_a_translation_has_the_placeholders_of_its_original(catalogue):
    wrong = [
        f"{file.name}: {text}"
        for file, entry in catalogue
        for text in translations_of(entry)
        if text and placeholders(text) != placeholders(entry.msgid_plural or entry.msgid)
    ]
    assert wrong == []


def test_a_plural_has_its_three_russian_forms(catalogue):
    assert [entry.msgid for _, entry in catalogue if entry.msgid_plural and len(entry.msgstr_plural) != 3] == []


def test_files_do_not_disagree(catalogue):
    versions = defaultdict(dict)
    for file, entry in catalogue:
        versions[Message.of(entry)][translations_of(entry)] = file.name
    assert {str(message): found for message, found in versions.items() if len(found) > 1} == {}


def test_the_search_finds_every_way_of_marking_a_string(tmp_path):
    (tmp_path / "code.py").write_text("N_('a' 'b'); gettext_lazy('c'); ngettext('d', 'ds', n); pgettext('x', 'e')")
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "page.html").write_text(
        '{% translate "f (g)" %} {% translate "h" context "y" %} {% include "z" with label=_("i") %}'
        "{% blocktranslate trimmed count n=2 %}\n {{ n }} j\n{% plural %}{{ n }} js{% endblocktranslate %}"
    )
    found = {str(message) for message in used_messages([tmp_path])}
    assert found == {"ab", "c", "d | ds", "x :: e", "f (g)", "y :: h", "i", "%(n)s j | %(n)s js"}


def test_the_command_reads_the_catalogues_as_polib_does(catalogue):
    translated = (entry for _, entry in catalogue if entry.translated())
    assert locale._catalogue("ru") == {(one.msgctxt or "", one.msgid): list(translations_of(one)) for one in translated}


def test_django_reads_the_merged_catalogue():
    with translation.override("ru"):
        assert translation.gettext("Sign in") == "Войти"


def test_starts_at_the_same_moment_agree_on_one_key_and_one_whole_catalogue(tmp_path):
    def start(_):
        folder = data_folder.compiled_translations(tmp_path)
        with (folder / "ru" / "LC_MESSAGES" / "django.mo").open("rb") as file:
            return data_folder.secret_key(tmp_path), GNUTranslations(file).gettext("Sign in")

    with ThreadPoolExecutor(3) as threads:
        [(key, text)] = set(threads.map(start, range(3)))
    assert (len(key) > 50, text) == (True, "Войти")
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_the_catalogue_is_compiled_again_only_when_a_file_changes(tmp_path, monkeypatch):
    source = tmp_path / "one.po"
    monkeypatch.setattr(data_folder, "catalogue_files", lambda language: [source])
    source.write_text('msgid "a"\nmsgstr "а"\n')
    first = data_folder.compiled_translations(tmp_path) / "ru" / "LC_MESSAGES" / "django.mo"
    inode = first.stat().st_ino
    assert data_folder.compiled_translations(tmp_path) in first.parents
    assert first.stat().st_ino == inode
    source.write_text('msgid "a"\nmsgstr "б"\n')
    assert data_folder.compiled_translations(tmp_path) not in first.parents


@pytest.mark.parametrize(
    ("header", "language"), [("", "ru"), ("de", "ru"), ("*", "ru"), ("en-GB,ru;q=0.5", "en"), ("de,ru-RU;q=0.8", "ru")]
)
def test_a_page_is_in_the_browsers_language_or_else_in_russian(client, db, header, language):
    assert f'<html lang="{language}">' in client.get("/sign-in/", headers={"Accept-Language": header}).text


def test_the_switch_overrides_the_browsers_language(client, db):
    page = client.post("/language/", {"language": "en", "next": "/sign-in/"}, follow=True)
    assert '<html lang="en">' in page.text
