"""Settings, from the environment. Nothing is ever written into the checkout."""

from datetime import timedelta
from pathlib import Path

from django.contrib.messages import constants as message_levels

from qcsite import environment
from qcsite.store import data_dir, database, secret_key

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = data_dir()
BACKUP_DIR = Path(environment.text("QCSITE_BACKUP_DIR") or DATA_DIR / "backups").expanduser().resolve()
DAILY_BACKUPS_KEPT = environment.number("QCSITE_BACKUPS_KEPT", 14)
DEMO = bool(environment.text("QCSITE_DEMO"))  # Set by `serve --demo`, along with a data folder of its own.

SECRET_KEY = secret_key(DATA_DIR)
DEBUG = False

SITE_URL, _site_host = environment.address("QCSITE_URL")
BEHIND_HTTPS = SITE_URL.startswith("https:")
TRUSTED_PROXY = environment.text("QCSITE_PROXY", "127.0.0.1" if BEHIND_HTTPS else "")
HOST_NAMES = [name for name in (_site_host, *environment.names("QCSITE_HOSTS")) if name]
# On a site's network the machine's address changes, and Django has no pattern for "any address".
# There `security.requests.screen` does the checking, and lets no public name through but HOST_NAMES.
ALLOWED_HOSTS = [*HOST_NAMES, "localhost", "127.0.0.1", "[::1]"] if BEHIND_HTTPS else ["*"]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = BEHIND_HTTPS
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if BEHIND_HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_HTTPS
# Browsers take this header over HTTPS only, and complain of it otherwise.
SECURE_CROSS_ORIGIN_OPENER_POLICY = "same-origin" if BEHIND_HTTPS else None
CSRF_FAILURE_VIEW = "qcsite.core.views.errors.stale_form"

INSTALLED_APPS = [
    "qcsite",
    "qcsite.core",
    "cubes",
    "maturity",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "qcsite.core.transfer.Compress",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "qcsite.core.logs.log_request",
    "qcsite.core.security.requests.protect",
    "django.middleware.locale.LocaleMiddleware",
    "qcsite.core.security.requests.screen",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "qcsite.core.security.sessions.expire",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "qcsite.core.language.own_language",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "qcsite.core.security.second_factor.RequiredOfApprovers",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "qcsite.urls"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package, where APP_DIRS finds them.
        "DIRS": [] if (PACKAGE_DIR / "templates").is_dir() else [PACKAGE_DIR.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "qcsite.core.access.context",
                "qcsite.navigation.context",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "qcsite.core.templatetags.pages",
                "qcsite.core.templatetags.reuse",
            ],
        },
    }
]
FORM_RENDERER = "qcsite.core.forms.Renderer"
MESSAGE_TAGS = {message_levels.ERROR: "danger"}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

_IN_MEMORY = "django.core.cache.backends.locmem.LocMemCache"
CACHES = {"default": {"BACKEND": _IN_MEMORY}, "parts": {"BACKEND": _IN_MEMORY, "LOCATION": "parts", "TIMEOUT": 60}}

DATABASES = {"default": database(environment.text("DATABASE_URL"), DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "core.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "start"
LOGOUT_REDIRECT_URL = "login"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["username", "name", "email"]},
    },
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

# Cookies ignore the port, so the demo would otherwise sign people out of the real site beside it.
SESSION_COOKIE_NAME = "qcsite_demo" if DEMO else "qcsite_session"
SESSION_COOKIE_AGE = 12 * 3600  # Of idleness.
LONGEST_SESSION = timedelta(days=7)

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_HANDLER = "qcsite.core.security.throttle.Throttle"
AXES_LOCKOUT_CALLABLE = "qcsite.core.views.errors.locked_out"
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # A site office shares one address.
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_SENSITIVE_PARAMETERS = ["code", "csrfmiddlewaretoken"]
AXES_VERBOSE = False
OTP_TOTP_ISSUER = "qcsite"

_mail_security = environment.choice("QCSITE_EMAIL_SECURITY", "starttls", "ssl", "none")
EMAIL_HOST = environment.text("QCSITE_EMAIL_HOST")  # Without one, no mail is sent.
EMAIL_PORT = environment.number("QCSITE_EMAIL_PORT", {"starttls": 587, "ssl": 465, "none": 25}[_mail_security])
EMAIL_HOST_USER = environment.text("QCSITE_EMAIL_USER")
EMAIL_HOST_PASSWORD = environment.text("QCSITE_EMAIL_PASSWORD")
EMAIL_USE_TLS = _mail_security == "starttls"
EMAIL_USE_SSL = _mail_security == "ssl"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.text(
    "QCSITE_EMAIL_FROM", EMAIL_HOST_USER if "@" in EMAIL_HOST_USER else f"qcsite@{_site_host or 'localhost'}"
)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"named": {"()": "qcsite.core.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "level": "WARNING", "formatter": "named"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "qcsite": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # Each request has its own line already.
        "waitress.queue": {"level": "ERROR"},
    },
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hant", "繁體中文")]
# Each release's catalogue stands behind the present one, as stored records keep the sentences that it wrote.
LOCALE_PATHS = [PACKAGE_DIR / "locale", *sorted(PACKAGE_DIR.glob("locale/released/*"), reverse=True)]
TIME_ZONE = "Asia/Hong_Kong"
USE_TZ = True

STATIC_URL = "/static/"
# Served straight from the packages, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 365 * 24 * 3600
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "qcsite.core.transfer.VersionedFiles"},
}
