import json
import os
import pty
import resource
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.engine.brute_force import document
from tests.engine.test_large_models import tangle
from tests.engine.test_refusals import EVERYTHING
from zos_web.cli.main import main

CASES = sorted(
    path
    for part in ("core", "analysis", "insurance", "meaning", "event-trees", "uncertainty", "pricing")
    for path in Path(__file__).parents[1].glob(f"cases/{part}/*.json")
)
SMALL = document({"утечка": 0.1, "искра": 0.2}, "утечка и искра")


@pytest.fixture
def calc(tmp_path, capsys):
    def run(*words):
        """Documents and bytes among the words are written to files."""
        arguments = []
        for number, word in enumerate(words):
            if not isinstance(word, str):
                path = tmp_path / f"model{number}.json"
                path.write_bytes(word if isinstance(word, bytes) else json.dumps(word, ensure_ascii=False).encode())
                word = str(path)
            arguments.append(word)
        status = main(["calc", "--lang", "en", *arguments])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_reference_case(calc, path):
    case = json.loads(path.read_text(encoding="utf-8"))
    status, out, err = calc(case["input"], "--json", *case.get("args", []))
    if "refusal" in case:
        assert (status, out) == (2, "")
        assert all(word in err for word in case["refusal"])
        return
    result = json.loads(out)
    for place, want in case["expect"].items():
        got = result
        for step in place.split("."):
            got = got[int(step) if isinstance(got, list) else step]
        if isinstance(want, list) and want and isinstance(want[0], list):  # `approx` takes no lists of lists
            got, want = np.array(got), np.array(want)
        exact = want is None or isinstance(want, str) or place == "protection.chosen"
        assert got == (want if exact else approx(want, rel=case.get("tolerance", 1e-7), abs=0)), place
    found = {warning["code"] for warning in result["warnings"]}
    assert found >= set(case.get("warnings", []))
    assert found.isdisjoint(case.get("no_warnings", []))


def test_the_tables_show_every_analysis(calc):
    status, out, _ = calc(
        EVERYTHING,
        *("--with", "paths,importance,fuzzy,simulation", "--budget", "10", "--sweep", "t=100:200:3"),
        *("--inverse", "t=100:200", "--target", "fire.upper_bound=1e-3", "--event", "cloud", "--trials", "1000"),
    )
    assert status == 0
    for text in (
        "Leading paths (minimal cut sets): fire", "Barriers (minimal path sets): cloud", "Importance: poisoning",
        "Fuzzy probability: fire", "Monte Carlo check", "Trials: 1,000; seed: 1.", "Over the life cycle", "stoker",
        "Net premium", "is: early", "Dependence on “t”: fire", "The target is met while “t” is at most",
        "probit model", "agreement is 85", "Warning:",
    ):  # fmt: skip
        assert text in out


def test_the_tables_give_names_and_six_digits_and_say_what_was_changed(calc):
    model = document({"a": 1.23456e-7, "b": 0.5}, "a & b")
    model["preconditions"]["a"]["label"] = "A long label"
    out = calc(model, "--certain", "b")[1]
    assert "What-if: “b” is taken as certain" in out
    assert ["y", "1.23456e-7"] in [line.split()[:2] for line in out.splitlines()]
    assert "A long label" not in out


def test_the_tables_and_refusals_come_in_russian(calc):
    assert "0,02" in calc(SMALL, "--lang", "ru")[1]
    assert "Вероятность" in calc(SMALL, "--lang", "ru")[1]
    assert "больше 1" in calc(document({"x": 3}, "x"), "--lang", "ru")[2]


def test_what_ifs_and_views(calc):
    def probability(*flags):
        return json.loads(calc(SMALL, "--json", *flags)[1])["outcomes"]["y"]["probability"]

    assert probability("--set", "искра=50 %") == approx(0.05)
    assert (probability("--certain", "искра"), probability("--exclude", "искра"), probability("--turn")) == approx(
        (0.1, 0, 0.98)
    )
    assert "утечка" in calc(SMALL, "--view", "dnf")[1]


def test_a_refused_file_does_not_stop_the_others(calc):
    status, out, err = calc(SMALL, b"{", "absent.json", SMALL, "--json")
    assert (status, len(out.splitlines())) == (2, 2)
    assert "cannot read “absent.json”" in err
    assert "model1.json, line 1: broken JSON at column 2" in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
def test_a_model_file_is_read_however_it_was_saved(calc, encoding):
    text = json.dumps(SMALL, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert calc(text.encode(encoding), "--json") == calc(SMALL, "--json")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([b""], "the document is empty"),
        ([b'{"name": "a", "x": {"k": 1, "k": 2}}'], "x.k: duplicate key “k”"),
        (
            [b'{"preconditions": {"x": {"probability": NaN}}}'],
            "preconditions.x.probability: this is not a finite number",
        ),
        ([b'{"a":\n 0,5}'], "line 2: broken JSON at column 4"),
        ([b'{"name": "\\ud800"}'], "name: character 1 is not text"),
        ([b"[" * 100_000], "nested more than 32 levels"),
        ([b"[]"], "an object with keys is expected"),
        (["no-such-file.json"], "cannot read “no-such-file.json”"),
        ([SMALL, "--set", "t=1"], "unknown parameter or precondition “t”"),
        ([SMALL, "--set", "t"], "--set NAME=NUMBER"),
        ([SMALL, "--with", "pahts"], "Did you mean “paths”?"),
        ([SMALL, "--budget", "-1"], "budget: -1 is negative"),
        ([SMALL, "--time-limit", "soon"], "--time-limit: “soon” is not a number"),
        ([{"format": "zos-cluster/1"}, "--time-limit", "-1"], "--time-limit: -1 must be above 0"),
        ([SMALL, "--sweep", "t=1"], "--sweep PARAMETER=FROM:TO"),
        ([EVERYTHING, "--sweep", "t=-5:5"], "sweep.preconditions.harm.probit.time: -5 is negative"),
    ],
)
def test_bad_input_exits_with_status_2_and_names_the_cause(calc, words, message):
    status, out, err = calc(*words)
    assert (status, out) == (2, "")
    assert message in err


def test_a_users_text_cannot_steer_the_terminal(calc):
    assert "\x1b" not in calc({**SMALL, "name": "\x1b[2J"})[1] + calc({**SMALL, "\x1b[2J": 1})[2]


def test_a_view_comes_with_the_warnings(calc):
    made_up = {
        **SMALL,
        "preconditions": {name: {"probability": 0.1, "illustrative": True} for name in ("утечка", "искра")},
    }
    assert "are made up" in calc(made_up, "--view", "paths")[2]


def test_a_file_past_the_limit_is_refused(calc, monkeypatch):
    monkeypatch.setattr("zos_web.cli.files.MAX_FILE_BYTES", 1 << 20)
    whole = json.dumps(SMALL).encode().ljust(1 << 20)
    assert calc(whole)[0] == 0
    assert "is larger than 1 MB" in calc(whole + b" ")[2]


@pytest.mark.parametrize(("megabytes", "status", "said"), [(300, 0, ""), (50, 2, "zos: the memory ran out")])
def test_a_limited_address_space_gives_a_result_or_a_message(megabytes, status, said):
    done = subprocess.run(
        [sys.executable, "-m", "zos_web.cli", "calc", "-"],
        input=json.dumps(SMALL),
        capture_output=True,
        text=True,
        env={**os.environ, "LC_ALL": "C.UTF-8"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2),
        timeout=60,
    )
    assert (done.returncode, done.stderr.partition(".")[0]) == (status, said)


def modules_loaded(*flags):
    script = f"import sys; from zos_web.cli.main import main; main(['calc', '-', *{flags}]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], input=json.dumps(SMALL), capture_output=True, text=True, check=True
    )
    return set(done.stdout.splitlines()[-1].split())


def test_it_starts_without_django_celery_scipy_or_oxidd():
    loaded = modules_loaded()
    assert "numpy" in loaded
    assert not loaded & {"django", "celery", "scipy", "oxidd"}


def test_json_loads_no_presentation_and_tables_load_no_picture():
    assert not modules_loaded("--json") & {"zos_web.presentation", "zos_web.pictures"}
    loaded = modules_loaded("--with", "paths,importance,fuzzy")
    assert "zos_web.presentation" in loaded
    assert [name for name in loaded if name.startswith("zos_web.pictures.")] == []


def test_a_long_run_shows_progress_on_a_terminal_and_ends_on_ctrl_c(tmp_path):
    path = tmp_path / "tangle.json"
    path.write_text(json.dumps(tangle()))
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "zos_web.cli", "calc", path, "--lang", "en"],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    ) as process:
        os.close(terminal)
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(2)
    os.close(screen)
    assert b"tangle.json: Building decision diagrams" in shown
    assert process.returncode == 130
