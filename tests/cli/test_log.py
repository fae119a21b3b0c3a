import json
import subprocess
import sys

import pytest

from tests.formats.journals.files import SAMPLES
from zos_web.cli.main import main

CASES = sorted((SAMPLES.parent / "cases").glob("*/*.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_reference_cases(path, capsys):
    case = json.loads(path.read_text(encoding="utf-8"))
    status = main(["log", str(path.parent / case["log"]), "--json", "--lang", "en", *case.get("args", [])])
    printed = capsys.readouterr()
    if "or_names" in case:
        # Other figures will do, if a question or a warning names the doubt and the flag that settles it.
        said = [printed.err] if status else [warning["message"] for warning in json.loads(printed.out)["warnings"]]
        if any(case["or_names"][0] in text.replace(case["log"], "") and "(--" in text for text in said):
            return
    if "refusal" in case:
        assert status == 2
        assert all(word in printed.err.replace(str(path.parent), "") for word in case["refusal"])
    else:
        result = json.loads(printed.out)
        for key, expected in case["expect"].items():
            assert result[key] == (expected if isinstance(expected, str | None) else pytest.approx(expected, rel=1e-9))


def test_the_report_lists_skipped_rows_in_the_language_asked_for(capsys):
    assert main(["log", str(SAMPLES / "ppe-excel.csv"), "--lang", "ru"]) == 0
    printed = capsys.readouterr().out
    assert "0,00176152" in printed
    assert "16: итоги: Итого" in printed


def test_a_question_names_the_option_that_answers_it(capsys):
    assert main(["log", str(SAMPLES / "accident-journal.xlsx"), "--lang", "en"]) == 2
    assert "person-years in which they happened (--trials N)" in capsys.readouterr().err


def test_a_missing_file_is_bad_input(tmp_path, capsys):
    assert main(["log", str(tmp_path / "absent.csv")]) == 2
    assert "absent.csv" in capsys.readouterr().err


def test_standard_input_is_read_without_django():
    code = "import sys; from zos_web.cli.main import main; main(['log', '-', '--json']); print('django' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], input=b"value\n1\n3", capture_output=True, check=True)
    result, with_django = done.stdout.splitlines()
    assert (json.loads(result)["core"], with_django) == (2, b"False")
