import json

import pytest

from zos_web.cli.main import main
from zos_web.library import FOLDER

BAR = str(FOLDER / "models" / "bar-fire.json")


def convert(*arguments):
    return main(["convert", "--lang", "en", *map(str, arguments)])


def test_a_model_goes_to_open_psa_and_back(tmp_path, capsys):
    assert convert(BAR, "-o", tmp_path / "bar.xml") == 0
    assert "! The cover is left out." in capsys.readouterr().err
    assert convert(tmp_path / "bar.xml") == 0
    document = json.loads(capsys.readouterr().out)
    assert document["outcomes"]["fire"]["formula"] == "flammable & ignition & furnishings & alarm & extinguishing"


def test_the_mission_time_becomes_a_parameter(tmp_path, capsys):
    (tmp_path / "a.xml").write_text(
        '<opsa-mef><define-gate name="top"><basic-event name="a"/></define-gate><define-basic-event name="a">'
        '<exponential><float value="1e-3"/><system-mission-time/></exponential></define-basic-event></opsa-mef>'
    )
    assert convert(tmp_path / "a.xml", "--mission-time", "24") == 0
    assert json.loads(capsys.readouterr().out)["parameters"]["mission_time"]["value"] == 24


def test_turning_gives_a_model_file_unless_told_otherwise(capsys):
    assert convert(BAR, "--turn") == 0
    assert json.loads(capsys.readouterr().out)["describes"] == "success"
    assert convert(BAR, "--turn", "--to", "openpsa") == 0
    assert capsys.readouterr().out.startswith("<?xml")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.json"], "cannot read “absent.json”"),
        (["bad.json", "-o", "out.xml"], "bad.json, name"),
        (["bad.json", "-o", "bad.json"], "would overwrite an input"),
        ([BAR, BAR], "give one model file"),
        ([BAR, "--mission-time", "1"], "is for Open-PSA files"),
        ([BAR, "-o", "no/folder.xml"], "cannot be written"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.json").write_text('{"format": "zos/1"}')
    assert convert(*arguments) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ['{"format": "zos/1"}']


def test_a_turned_model_that_would_not_open_is_not_written(tmp_path, capsys):
    outcomes = {"y": {"formula": "a xor (" * 60 + "a" + ")" * 60}}
    document = {"format": "zos/1", "name": "n", "preconditions": {"a": {}}, "outcomes": outcomes}
    (tmp_path / "deep.json").write_text(json.dumps(document))
    assert convert(tmp_path / "deep.json", "--turn") == 2
    out, err = capsys.readouterr()
    assert (out, "levels of nesting" in err) == ("", True)
