import pytest

from zos_web.engine.problems import InputError
from zos_web.formats.model_file import parse_json
from zos_web.formats.text import UnknownEncoding, decode

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("text", ["Дата;Концентрация, мг/м3", "ДАТА;ОТКАЗОВ", "пожар", "trials\n1\u00a0120", "plain"])
def test_text_comes_back(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_model_file_is_read_however_it_was_saved(encoding):
    assert parse_json('{"format": "zos/1", "name": "Котельная"}'.encode(encoding))["name"] == "Котельная"


def test_western_text_is_not_taken_for_cyrillic():
    assert decode("café naïve".encode("cp1252")) == "café naïve"


def test_text_that_reads_well_in_two_code_pages_is_a_question():
    with pytest.raises(UnknownEncoding, match=r"line 2: .*“газ” \(cp1251\) / “урч” \(cp866\)"):
        decode("name\nгаз".encode("cp1251"))
    assert decode("газ".encode("cp1251"), "cp1251") == "газ"


@pytest.mark.parametrize(
    ("data", "encoding", "words"),
    [
        ("Дата\nОтказов".encode()[:-1], None, "line 2: The text is not valid utf-8"),
        ("Дата".encode("utf-16")[:-1], None, "not valid utf-16"),
        (b"one\ntwo\0three", None, "line 2: .*NUL"),
        (b"text", "klingon", "unknown"),
        (b"text", "hex", "unknown"),
    ],
)
def test_damaged_text_is_refused(data, encoding, words):
    with pytest.raises(InputError, match=words):
        decode(data, encoding)
