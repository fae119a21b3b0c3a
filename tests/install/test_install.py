"""The product as a user gets it: installed into a fresh environment, and run away from the checkout."""

import re
import subprocess
import sys

import pytest

from tests.conftest import need
from tests.support.installation import ROOT, Installation
from tests.support.samples import post


def uv(*arguments):
    done = subprocess.run([sys.executable, "-m", "uv", *arguments], capture_output=True, text=True)
    need(done.returncode and "error sending request" in done.stderr and "the package index cannot be reached")
    assert done.returncode == 0, done.stderr


def wheel(folder):
    uv("build", "--wheel", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    need(not (ROOT / ".git").exists() and "this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_it_serves_styled_russian_pages_computes_a_library_model_and_makes_a_pdf(source, tmp_path):
    python = tmp_path / "environment" / "bin" / "python"
    uv("venv", "--python", sys.executable, python.parents[1])
    uv("pip", "install", "--python", python, source(tmp_path))
    assert subprocess.run([python.with_name("zos"), "--help"], capture_output=True, cwd=tmp_path).returncode == 0

    # With nothing on PATH there is no system gettext either.
    settings = {"PATH": "", "PYTHONPATH": "", "ZOS_QUICK_WORKERS": 1, "ZOS_LONG_WORKERS": 1}
    with Installation(env=settings, python=python, cwd=tmp_path) as site:
        assert str(python.parents[1]) in site.python("import zos_web; print(zos_web.__file__)")
        api = site.api(site.account("expert", "My organisation"))
        page = api.get("/sign-in/", headers={"Accept-Language": "ru"}).text
        assert "Войти" in page
        assets = re.findall(r'"(/static/[^"]+)"', page + api.get("docs/").text)
        assert "/static/zos.css" in assets
        assert [asset for asset in assets if api.get(asset).status_code != 200] == []

        sample = api.get("systems/").json()["results"][0]
        run = post(api, f"systems/{sample['id']}/runs/", {})
        assert (run["status"], bool(run["result"]["outcomes"])) == ("done", True)
        assert api.get(f"runs/{run['id']}/passport.pdf").content.startswith(b"%PDF")
