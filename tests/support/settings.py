"""The product's settings, on a throwaway data folder and database."""

import atexit
import os
import shutil
import tempfile
import uuid

from tests.support.services import postgres_url

_data = tempfile.mkdtemp(prefix="zos-tests-")
atexit.register(shutil.rmtree, _data, ignore_errors=True)
ON_POSTGRES = os.environ.get("ZOS_TEST_DATABASE") == "postgres"
os.environ.update(ZOS_DATA=_data, DATABASE_URL=postgres_url("postgres") if ON_POSTGRES else "", CELERY_BROKER_URL="")

from zos_web.site.settings import *  # noqa: E402, F403
from zos_web.site.settings import DATABASES, INSTALLED_APPS, LOGGING  # noqa: E402

if ON_POSTGRES:
    DATABASES["default"]["TEST"] = {"NAME": f"zos_test_{uuid.uuid4().hex[:12]}"}
else:
    # A file, not memory, so that threads meet the same locks as in use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_data}/tests.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0
INSTALLED_APPS.append("tests.jobs.probe")
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client would list every static file
LOGGING["loggers"]["zos_web"]["level"] = "WARNING"
ZOS_API_RATE = ZOS_GUESS_RATE = 0  # the counts would carry over from test to test
TIME_ZONE = "UTC"
