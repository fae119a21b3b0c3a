"""Logs, files and a system for the tests of this app."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.formats.journals.files import SAMPLES

MODEL = {
    "format": "zos/1",
    "name": "Workshop",
    "preconditions": {
        "no_ppe": {"label": "No protective equipment", "probability": 0.5},
        "dust": {"exceedance": {"impact": {"core": 1, "spread": 1}, "susceptibility": {"core": 4, "spread": 1}}},
    },
    "outcomes": {"injury": {"formula": "no_ppe", "losses": {"health": 1e5}}, "illness": {"formula": "no_ppe & dust"}},
}


def upload(content, name="journal.csv"):
    """The sample of that name, or a file of that text or those bytes."""
    if isinstance(content, str) and "\n" not in content:
        name, content = content, (SAMPLES / content).read_bytes()
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def observations(*rows):
    return "date;trials;events\n" + "".join(f"{day:02}.01.2025;{trials};{events}\n" for day, trials, events in rows)


def send(person, content, log=None, **options):
    """Imports through the API and returns the finished import. Needs the fixture `eager`."""
    address = f"/api/v1/logs/{log}/imports/" if log else "/api/v1/logs/imports/"
    answer = person.api.post(address, {"file": upload(content), **options}, format="multipart", HTTP_PREFER="wait=5")
    assert answer.status_code == 201, answer.content
    return answer.json()


def read_log(person, log):
    return person.api.get(f"/api/v1/logs/{log}/").json()
