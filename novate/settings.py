"""Django's settings. Reading them starts nothing and writes nothing."""

import os
import re
from datetime import time, timedelta
from functools import cache

from django.utils.functional import lazy

from core.refusals import Refusal
from members.roles import Role
from novate import servers
from novate.home import ASSETS, Home


def _text(variable: str, default: str = "") -> str:
    return os.environ.get(variable, "").strip() or default


def _whole_number(variable: str, default: int, least: int = 0) -> int:
    text = _text(variable, str(default))
    if not text.isdecimal():
        raise Refusal("bad_setting", f"{variable} must be a whole number, not {text!r}.")
    if int(text) < least:
        raise Refusal("bad_setting", f"{variable} must be at least {least}.")
    return int(text)


def _time_of_day(variable: str) -> time | None:
    if not (text := _text(variable)):
        return None
    if not re.fullmatch("([01][0-9]|2[0-3]):[0-5][0-9]", text):
        raise Refusal("bad_setting", f"{variable} must be a time like 06:00, not {text!r}.")
    return time.fromisoformat(text)


def _switch(variable: str) -> bool:
    text = _text(variable, "no").lower()
    if text not in ("1", "yes", "true", "0", "no", "false"):
        raise Refusal("bad_setting", f"{variable} must be yes or no, not {text!r}.")
    return text in ("1", "yes", "true")


def _roles(variable: str) -> set[str]:
    named = set(_text(variable).upper().replace(",", " ").split())
    if unknown := named - {"ALL", *Role.values}:
        message = f"{variable} takes ALL or any of {' '.join(Role.values)}, not {min(unknown)}."
        raise Refusal("bad_setting", message)
    return set(Role.values) if "ALL" in named else named


def _log_level(variable: str) -> str:
    """Not DEBUG, at which libraries log what they send and receive."""
    level = _text(variable, "warning").upper()
    if level not in ("INFO", "WARNING", "ERROR"):
        raise Refusal("bad_setting", f"{variable} must be info, warning or error.")
    return level


NOVATE_HOME = Home.from_environment()
# How long after the close beat starts the nightly run.
NOVATE_RUN_DELAY_MINUTES = _whole_number("NOVATE_RUN_DELAY_MINUTES", 30)
NOVATE_PAY_IN_TIME = _time_of_day("NOVATE_PAY_IN_TIME")
NOVATE_PAY_OUT_TIME = _time_of_day("NOVATE_PAY_OUT_TIME")
# How many calendar days members look back, the open business day included.
NOVATE_HISTORY_DAYS = _whole_number("NOVATE_HISTORY_DAYS", 30)
NOVATE_TRADING_HISTORY_DAYS = _whole_number("NOVATE_TRADING_HISTORY_DAYS", 5)
# How far a price or rate may lie from its witnesses.
NOVATE_UNUSUAL_PRICE_BANDS = _whole_number("NOVATE_UNUSUAL_PRICE_BANDS", 1, least=1)
NOVATE_UNUSUAL_RATE_PERCENT = _whole_number("NOVATE_UNUSUAL_RATE_PERCENT", 3, least=1)
NOVATE_UNUSUAL_VOLATILITY_PERCENT = _whole_number("NOVATE_UNUSUAL_VOLATILITY_PERCENT", 100, least=1)
NOVATE_IMPOSSIBLE_PRICE_PERCENT = _whole_number("NOVATE_IMPOSSIBLE_PRICE_PERCENT", 30, least=1)
NOVATE_IMPOSSIBLE_PRICE_BANDS = _whole_number("NOVATE_IMPOSSIBLE_PRICE_BANDS", 3, least=1)
NOVATE_IMPOSSIBLE_PRICE_RATIO = _whole_number("NOVATE_IMPOSSIBLE_PRICE_RATIO", 5, least=2)
NOVATE_NEAR_ZERO_BANDS = _whole_number("NOVATE_NEAR_ZERO_BANDS", 10)
NOVATE_IMPOSSIBLE_RATE_PERCENT = _whole_number("NOVATE_IMPOSSIBLE_RATE_PERCENT", 20, least=1)
# How long a silent process may keep orders waiting for the book's lock.
# Well within the time after which a waiting order is turned away.
NOVATE_ORDERS_WAIT_SECONDS = _whole_number("NOVATE_ORDERS_WAIT_SECONDS", 2)
NOVATE_LOCK_IDLE_SECONDS = _whole_number("NOVATE_LOCK_IDLE_SECONDS", 15, least=1)
NOVATE_API_REQUESTS_A_MINUTE = _whole_number("NOVATE_API_REQUESTS_A_MINUTE", 6000)
NOVATE_EMAIL_URL = _text("NOVATE_EMAIL_URL")
NOVATE_EMAIL_FROM = _text("NOVATE_EMAIL_FROM", "novate@localhost")
# Where users reach the pages, for links in email.
NOVATE_PUBLIC_URL = _text("NOVATE_PUBLIC_URL").rstrip("/")
NOVATE_IDLE_MINUTES = _whole_number("NOVATE_IDLE_MINUTES", 30, least=2)
# Those who hold one of these roles must use an authenticator app.
NOVATE_TOTP_ROLES = _roles("NOVATE_TOTP_ROLES")
# Whether a proxy that ends TLS stands in front, and so whether its headers are believed.
NOVATE_BEHIND_TLS = _switch("NOVATE_BEHIND_TLS")
NOVATE_LOG_LEVEL = _log_level("NOVATE_LOG_LEVEL")
# Prometheus sends it as a bearer token. Without one, nobody gets the metrics.
NOVATE_METRICS_TOKEN = _text("NOVATE_METRICS_TOKEN")
NOVATE_FIX_HOST = _text("NOVATE_FIX_HOST", "127.0.0.1")
NOVATE_FIX_PORT = _whole_number("NOVATE_FIX_PORT", 9878)
NOVATE_FIX_SESSIONS = _whole_number("NOVATE_FIX_SESSIONS", 250, least=1)
# The requests that one FIX session may send: a second, or 0 for no limit, and at once.
NOVATE_FIX_RATE = _whole_number("NOVATE_FIX_RATE", 1_000)
NOVATE_FIX_BURST = _whole_number("NOVATE_FIX_BURST", 10_000, least=1)
NOVATE_FIX_KEEP_DAYS = _whole_number("NOVATE_FIX_KEEP_DAYS", 7, least=1)

DEBUG = False
SECRET_KEY = _text("SECRET_KEY") or lazy(cache(NOVATE_HOME.secret_key), str)()
ALLOWED_HOSTS = _text("ALLOWED_HOSTS", "localhost,127.0.0.1,[::1]").replace(",", " ").split()

DATABASES = {"default": servers.database_settings(NOVATE_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
REDIS_URL = servers.redis_url(NOVATE_HOME)
# Starts every key, Celery's too, so that one Redis can serve several installations.
NOVATE_REDIS_PREFIX = _text("NOVATE_REDIS_PREFIX", "novate:")

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "guardian",
    "pgtrigger",
    "core",
    "contracts",
    "members",
    "approvals",
    "accounts",
    "clearing",
    "clearing.averages",
    "clearing.wholesale",
    "margin",
    "margin.collateral",
    "margin.live",
    "margin.pool_changes",
    "banking.payouts",
    "banking.statements",
    "matching",
    "matching.desk",
    "matching.fix",
    "settlement",
    "settlement.busts",
    "settlement.chain",
    "settlement.corrections",
    "settlement.deliveries",
    "settlement.exercise",
    "defaults.cases",
    "defaults.fund",
    "novate.office",
    "novate",
]
MIDDLEWARE = [
    "novate.operations.logs.identify_requests",
    "core.web.turns.count_requests",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "core.web.middleware.private_pages",
    "core.web.middleware.whole_page_on_failure",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "core.web.bodies.LimitedBodies",
    "django.middleware.csrf.CsrfViewMiddleware",
    "members.web.middleware.LiveLogins",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "members.web.middleware.CompulsoryTotp",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "core.web.full_disk.FullDisk",
    "core.web.turns.TellWhenBusy",
]
ROOT_URLCONF = "novate.urls"
WSGI_APPLICATION = "novate.wsgi.application"

AUTH_USER_MODEL = "members.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "guardian.backends.ObjectPermissionBackend",
]
ANONYMOUS_USER_NAME = None  # Otherwise django-guardian makes a user of that name.
GUARDIAN_MONKEY_PATCH_USER = GUARDIAN_MONKEY_PATCH_GROUP = False
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
SESSION_COOKIE_AGE = 24 * 60 * 60

AXES_FAILURE_LIMIT = _whole_number("NOVATE_LOCKOUT_FAILURES", 5, least=1)
AXES_COOLOFF_TIME = timedelta(minutes=_whole_number("NOVATE_LOCKOUT_MINUTES", 15, least=1))
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address", "user_agent"]]  # See `members.credentials`.
AXES_USERNAME_FORM_FIELD = "username"
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True  # `members.Login` is that log.
SILENCED_SYSTEM_CHECKS = [
    "axes.W002",  # `members.credentials` answers a lockout itself, as not every login is a page.
]
OTP_TOTP_ISSUER = "Novate"
OTP_TOTP_THROTTLE_FACTOR = 0  # A wrong code counts towards the lockout instead.

if NOVATE_BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    # `up`, a load balancer and Prometheus ask a web server directly.
    SECURE_REDIRECT_EXEMPT = [r"^healthz(/|$)", r"^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["members.api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["core.api.limits.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_THROTTLE_CLASSES": ["core.api.limits.RequestsAMinute"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.paging.CursorPaging",
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "core.api.errors.answer_error",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Novate",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {"RateKindEnum": "settlement.corrections.rates.RateKind"},
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

TIME_ZONE = "Asia/Dubai"
USE_TZ = True
USE_I18N = False

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "novate.web.frame.frame",
            ],
            "builtins": ["core.templatetags.pages"],
        },
    },
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
# Serves the files where they lie, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "novate.operations.logs.JsonFormatter"}},
    "filters": {
        # A health check that says "not yet" is an answer, not an error.
        "no_health_checks": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        },
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": NOVATE_LOG_LEVEL},
    "loggers": {
        "axes": {"level": "ERROR"},  # It would log whatever was typed as a user ID.
        "django": {"handlers": [], "level": "ERROR"},
        "django.request": {"filters": ["no_health_checks"]},
        "novate.requests": {"level": "INFO" if _switch("NOVATE_LOG_REQUESTS") else "WARNING"},
    },
}
