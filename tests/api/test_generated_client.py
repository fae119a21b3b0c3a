"""A client that openapi-python-client makes from the served document."""

import json
import subprocess
import sys

from tests.insurance.samples import plant

_QUOTE = """
import json, sys
from zos_client import AuthenticatedClient
from zos_client.api.quotes import quotes_create
from zos_client.models import NewQuoteRequest, Premium

client = AuthenticatedClient(sys.argv[1], sys.argv[2], httpx_args={"trust_env": False})
body = NewQuoteRequest.from_dict({"model": json.loads(sys.argv[3])})
quote = quotes_create.sync(client=client, body=body, prefer="wait=30")
assert isinstance(quote.result.premium, Premium), type(quote.result)
print(quote.net, quote.result.premium.gross)
"""


def python(folder, *arguments):
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_generated_client_has_every_operation_and_gets_a_typed_premium(site, tmp_path):
    account = site.account("insurer")
    document = site.api(account).get("schema/", params={"format": "json"}).json()
    operations = [one for methods in document["paths"].values() for one in methods.values()]
    types = {kind for one in operations for answer in one["responses"].values() for kind in answer.get("content", ())}
    downloads = {kind: "application/octet-stream" for kind in types if not kind.endswith("json")}
    (tmp_path / "zos.json").write_text(json.dumps(document))
    (tmp_path / "config.json").write_text(json.dumps({"post_hooks": [], "content_type_overrides": downloads}))
    options = "--path zos.json --config config.json --meta none --output-path zos_client --fail-on-warning"
    python(tmp_path, "-m", "openapi_python_client", "generate", *options.split())
    made = [path for path in tmp_path.glob("zos_client/api/*/*.py") if path.stem != "__init__"]
    assert len(made) == len(operations) > 80
    assert python(tmp_path, "-c", _QUOTE, site.url, account.token, json.dumps(plant())).split() == ["1000.00", "1250.0"]
