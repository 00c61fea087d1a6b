import environ

env = environ.Env()
SECRET_KEY = env("SECRET_KEY", default="")
DATABASES = {"default": env.db("DATABASE_URL", default="postgres:///novate")}
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "pgtrigger",
    "core",
    "contracts",
    "members",
    "accounts",
    "clearing",
    "settlement",
    "novate",
]
AUTH_USER_MODEL = "members.User"
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
TIME_ZONE = "Asia/Dubai"
USE_TZ = True
STATIC_URL = "/static/"
