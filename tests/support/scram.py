"""SCRAM, an independent tool, as the judge of Open-PSA files."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed (Debian package scram)")
DIGITS = 1e-5  # its report has six significant digits


def scram_probabilities(*texts, mission_time=8760):
    """The exact probability of each top gate in the files."""
    found = _report(texts, mission_time).iter("sum-of-products")
    return {one.get("name"): float(one.get("probability")) for one in found if "initiating-event" not in one.attrib}


def scram_sequences(*texts):
    """The figure of each sequence, by its initiating event and its name."""
    starts = _report(texts, 8760).iter("initiating-event")
    return {(start.get("name"), one.get("name")): float(one.get("value")) for start in starts for one in start}


def scram_spreads(*texts, trials=50_000):
    """The mean and the standard deviation of each top gate, by its uncertainty analysis."""
    found = _report(texts, 8760, "--uncertainty", "true", "--num-trials", str(trials), "--seed", "1").iter("measure")
    return {
        one.get("name"): [float(one.find(key).get("value")) for key in ("mean", "standard-deviation")] for one in found
    }


def _report(texts, mission_time, *more):
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index}.xml") for index in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text, encoding="utf-8")
        options = ["--bdd", "--probability", "true", "--ccf", "true", "-l", "1", "--mission-time", str(mission_time)]
        done = subprocess.run(["scram", *options, *more, *files], capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr.decode(errors="replace") + texts[0]
    return ElementTree.fromstring(done.stdout)
