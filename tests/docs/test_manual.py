"""The manual's examples run as written, and its links lead somewhere."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.engine.brute_force import calc
from zos_web.cli.main import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="install curl and jq")
def test_the_readmes_call_gets_a_premium_of_a_thousand(each_site):
    (script,) = blocks("README.md", "sh")
    env = each_site.env | {"TOKEN": each_site.account("insurer").token, "no_proxy": "127.0.0.1"}
    command = ["bash", "-euo", "pipefail", "-c", script.replace("http://127.0.0.1:8000", each_site.url)]
    done = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert done.stdout.splitlines() == re.findall(r"^#> (.*)", script, re.MULTILINE) == ['"1000.00"']


def test_the_commands_page_runs(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    statuses = [main(shlex.split(line)[1:]) for line in blocks("docs/command.md", "sh")[0].splitlines()]
    assert statuses == [0] * 4
    capsys.readouterr()
    exec(blocks("docs/command.md", "python")[0], {})
    assert capsys.readouterr().out == "1\n"


def test_the_model_files_page_names_every_key_of_its_examples_result():
    result = calc(json.loads(blocks("docs/model-file.md", "json")[0]), "protections")
    page = (ROOT / "docs/model-file.md").read_text()
    keys = {*result, *result["outcomes"]["fire"], *result["risk"], *result["premium"], *result["protection"]}
    assert not {key for key in keys if f"`{key}`" not in page and f"`{key}." not in page}


def test_the_russian_insurers_guide_makes_the_same_calls():
    # tests/insurance runs the English guide's calls against a server.
    assert blocks("docs/insurers-guide.ru.md", "sh") == blocks("docs/insurers-guide.md", "sh") != []


def test_the_readme_links_to_every_page():
    linked = set(re.findall(r"\]\((docs/[^)#]+)", (ROOT / "README.md").read_text()))
    assert {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")} <= linked


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken
