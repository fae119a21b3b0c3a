"""Every setting comes from the environment; docs/administrators-guide.md lists them."""

import os
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
import tzlocal
from csp.constants import NONE, SELF

from zos_web.site import data_folder, oidc_settings, redis_address

django_stubs_ext.monkeypatch()
env = environ.Env()
MIB = 1024 * 1024

# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent.parent
_ASSETS = _PACKAGE if (_PACKAGE / "templates" / "base.html").exists() else _PACKAGE.parent

ZOS_VERSION = version("zos")
ZOS_DATA = Path(env.str("ZOS_DATA", "") or "data").expanduser().resolve()
ZOS_DATA.mkdir(mode=0o700, parents=True, exist_ok=True)

# Limits
ZOS_LARGEST_UPLOAD = 52 * MIB  # a 50 MB file and the form around it
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * MIB
DATA_UPLOAD_MAX_NUMBER_FIELDS = 25_000
DATA_UPLOAD_MAX_NUMBER_FILES = 10
ZOS_API_RATE = env.int("ZOS_API_RATE", 12_000)  # requests a minute, for each user
ZOS_GUESS_RATE = env.int("ZOS_GUESS_RATE", 60)  # wrong passwords and tokens a minute, for each address
ZOS_QUEUE_LIMITS = {"quick": env.int("ZOS_QUEUED_QUOTES", 2000), "long": env.int("ZOS_QUEUED_RUNS", 100)}
ZOS_TIME_LIMIT = env.float("ZOS_TIME_LIMIT", 600)  # seconds for one job
ZOS_MEMORY_LIMIT = env.int("ZOS_MEMORY_LIMIT", 4096) * MIB
ZOS_QUICK_SECONDS = env.float("ZOS_QUICK_SECONDS", 10)
ZOS_LEASE_SECONDS = env.float("ZOS_LEASE_SECONDS", 30)
ZOS_LONGEST_WAIT = 60

# Processes
ZOS_WEB_WORKERS = env.int("ZOS_WEB_WORKERS", 2)
ZOS_WEB_THREADS = 48
ZOS_WORKERS = {"quick": env.int("ZOS_QUICK_WORKERS", 2), "long": env.int("ZOS_LONG_WORKERS", 2)}
ZOS_WORKERS["express"] = env.int("ZOS_EXPRESS_WORKERS", 1 if ZOS_WORKERS["long"] else 0)

# Safety. ZOS_URL is the address that people use; an https one turns on everything that needs TLS.
_URL = urlsplit(env.str("ZOS_URL", ""))
_TLS = _URL.scheme == "https"
ZOS_ORIGIN = f"{_URL.scheme}://{_URL.netloc}" if _URL.hostname else ""
DEBUG = False
SECRET_KEY = env.str("ZOS_SECRET_KEY", "") or data_folder.secret_key(ZOS_DATA)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("ZOS_HOSTS", default=[])]
if _URL.hostname:
    ALLOWED_HOSTS.append(f"[{_URL.hostname}]" if ":" in _URL.hostname else _URL.hostname)
    CSRF_TRUSTED_ORIGINS = [ZOS_ORIGIN]
ZOS_PROXIES = env.int("ZOS_PROXIES", 1 if _TLS else 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if ZOS_PROXIES else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _TLS
SECURE_HSTS_SECONDS = env.int("ZOS_HSTS_SECONDS", 365 * 24 * 3600) if _TLS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = _TLS and env.bool("ZOS_HSTS_SUBDOMAINS", True)
SECURE_HSTS_PRELOAD = _TLS and env.bool("ZOS_HSTS_PRELOAD", SECURE_HSTS_INCLUDE_SUBDOMAINS)
SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$", r"^metrics$"]
ZOS_METRICS_TOKEN = env.str("ZOS_METRICS_TOKEN", "")
SESSION_COOKIE_AGE = round(3600 * env.float("ZOS_SIGN_IN_HOURS", 14 * 24))
SESSION_COOKIE_NAME = "zos_session"
CSRF_COOKIE_NAME = "zos_csrf"
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "zos_web.web.error_pages.stale_form"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "zos_web.web",
    "zos_web.audit",
    "zos_web.accounts",
    "zos_web.jobs",
    "zos_web.systems",
    "zos_web.runs",
    "zos_web.logs",
    "zos_web.insurance",
    "zos_web.reports",
    "zos_web.register",
    "zos_web.reference",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "zos_web.web.middleware.identify_request",
    "zos_web.web.middleware.take_turns",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "zos_web.web.middleware.Common",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "zos_web.web.middleware.Refusals",
    "django.middleware.csrf.CsrfViewMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "zos_web.site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.messages.context_processors.messages",
                "zos_web.web.pages.viewer",
            ]
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # no collectstatic step
MESSAGE_TAGS = {25: "ok", 30: "warn", 40: "bad"}

# Database
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
_database: dict[str, Any] = (
    env.db_url("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(ZOS_DATA / "zos.sqlite3")}
)
_options = _database.setdefault("OPTIONS", {})
if _database["ENGINE"].endswith("sqlite3"):
    # IMMEDIATE takes the write lock at BEGIN, so two writers queue up where they would otherwise fail.
    _options.update(transaction_mode="IMMEDIATE", timeout=120, init_command="PRAGMA journal_mode=WAL")
else:
    _database["ENGINE"] = "zos_web.site.postgres"
    # A server whose machine has gone sends no error: these find that out within a minute.
    _limits = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
    _database["OPTIONS"] = _limits | _options
ZOS_DATABASE_POOL = env.int("ZOS_DATABASE_POOL", 10)  # connections of one web process
ZOS_DATABASE_TIMEOUT = env.float("ZOS_DATABASE_TIMEOUT", 60)  # seconds for one statement
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}

# Queue
ZOS_BROKER_URL = redis_address.verifying(env.str("CELERY_BROKER_URL", "")) or "filesystem://localhost"
ZOS_REDIS_PREFIX = env.str("ZOS_REDIS_PREFIX", "zos:")

# People
AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "zos_web.accounts.backends.PasswordBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "accounts:sign-in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True  # the audit history has it
AXES_CLIENT_IP_CALLABLE = "zos_web.web.actor.address_of"
AXES_USERNAME_CALLABLE = "zos_web.accounts.backends.attempted_name"
AXES_LOCKOUT_CALLABLE = "zos_web.accounts.views.sign_in.locked_out"
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address"]
AXES_VERBOSE = False
ZOS_OIDC: Any = oidc_settings.read(os.environ)

# Language and time
LANGUAGE_CODE = "ru"
LANGUAGES = [("ru", "Русский"), ("en", "English")]
LANGUAGE_COOKIE_NAME = "zos_language"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [data_folder.compiled_translations(ZOS_DATA)]
TIME_ZONE = env.str("ZOS_TIME_ZONE", "") or tzlocal.get_localzone_name() or "UTC"

# API
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["zos_web.accounts.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["zos_web.web.api_parts.HasRight"],
    "DEFAULT_PARSER_CLASSES": ["zos_web.web.api_parts.StrictJsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["zos_web.web.api_parts.JsonRenderer"],
    "DEFAULT_PAGINATION_CLASS": "zos_web.web.api_parts.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "zos_web.web.problem_documents.exception_handler",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "ZOS",
    "DESCRIPTION": "Risk analysis and insurance pricing. Send `Authorization: Bearer TOKEN`; errors are RFC 9457.",
    "VERSION": ZOS_VERSION,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SCHEMA_COERCE_PATH_PK_SUFFIX": False,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["zos_web.web.openapi.add_problem_responses", "zos_web.web.openapi.drop_titles"],
}

ZOS_LOG_LEVEL = env.str("ZOS_LOG_LEVEL", "INFO").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"lines": {"()": "zos_web.web.logging.LineFormatter", "style": env.str("ZOS_LOG_FORMAT", "text")}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "lines"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "zos_web": {"level": ZOS_LOG_LEVEL},
        # Each request has one line of its own, so Django's second line for a 4xx is left out.
        "django": {"handlers": [], "level": "ERROR"},
        "axes": {"level": "ERROR"},
    },
}
