"""The product's settings with the probe added, for real processes."""

from zos_web.site.settings import *  # noqa: F403
from zos_web.site.settings import INSTALLED_APPS

INSTALLED_APPS.append("tests.jobs.probe")
ROOT_URLCONF = "tests.jobs.probe.urls"
