"""One validation: the form, the API and the command refuse the same input in the same words."""

import json
import os
import subprocess
import sys

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.systems import models
from tests.systems.pages import errors_of, part_url, send, text_of

GOOD = json.dumps(models.small())
# The file, a part of the message, and the same fault typed into a field where a form can hold it.
CASES = {
    "cycle": (GOOD.replace("a & b", "a & y"), "in a circle", ("outcomes", "y", "formula", "a & y")),
    "unknown name": (GOOD.replace("a & b", "a & spar"), "Did you mean", ("outcomes", "y", "formula", "a & spar")),
    "look-alike": (GOOD.replace("a & b", "а & b"), "is Cyrillic", ("outcomes", "y", "formula", "а & b")),
    "per cent": (GOOD.replace("0.1", "3"), "For 3 %, write 0.03", ("preconditions", "a", "probability", "3")),
    "misspelt key": (GOOD.replace("probability", "probabilty", 1), "Did you mean “probability”", None),
    "broken JSON": (GOOD.replace("0.1", "0,1"), "broken JSON", None),
    "duplicate key": (GOOD.replace('"b":', '"a":'), "duplicate key", None),
}


@pytest.fixture(scope="module")
def command_says(tmp_path_factory):
    def run(content):
        file = tmp_path_factory.mktemp("refusal") / "model.json"
        file.write_text(content, encoding="utf-8")
        command = [sys.executable, "-m", "zos_web.cli", "calc", str(file)]
        english = {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "en"}
        done = subprocess.run(command, capture_output=True, text=True, env=english)
        assert done.returncode == 2
        return done.stderr

    return run


@pytest.mark.parametrize(("content", "words", "typed"), CASES.values(), ids=CASES)
def test_the_message_is_the_same_everywhere(owner, system, command_says, content, words, typed):
    answer = owner.api.post("/api/v1/systems/", content, content_type="application/json")
    assert answer.status_code in (400, 422)
    message = answer.json()["detail"]
    assert words in message
    assert message in command_says(content)

    upload = SimpleUploadedFile("model.json", content.encode())
    assert message in text_of(owner.pages.post(reverse("systems:import"), {"uploads": upload}))
    if typed:
        section, name, field, text = typed
        errors = errors_of(send(owner, part_url(system, section, name), {field: text}))
        assert errors == {field: answer.json()["errors"][0]["detail"]}
