"""Settings, read from the environment and the settings file. docs/deployment.md lists the variables."""

from pathlib import Path

from csp.constants import NONE, SELF
from django.contrib.messages import constants as message_levels
from django.http.request import split_domain_port

from scheduling.config import environment, logs, settings_file, sign_in, site

settings_file.load()

APP_DIR = Path(__file__).resolve().parent.parent
# A checkout keeps templates and static files at its top; a wheel carries them inside the app.
ASSETS_DIR = APP_DIR if (APP_DIR / "templates").is_dir() else APP_DIR.parent

HOME = environment.home()
SECRET_KEY = environment.secret_key(HOME)
DEBUG = environment.flag("HORARIUM_DEBUG")

# The address that people use, for links in e-mail. `serve` sets it when nobody else has.
SITE_URL = site.address()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", split_domain_port(SITE_URL.partition("://")[2])[0]]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
# An https address means a proxy in front, which sets X-Forwarded-Proto and X-Forwarded-For.
BEHIND_PROXY = SITE_URL.startswith("https:")
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
TRUSTED_PROXIES = site.trusted_proxies()
WEB_PROCESSES = site.web_processes()
PDF_FONTS = site.pdf_fonts()

INSTALLED_APPS = [
    "scheduling",
    "accounts",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "bootstrap",
    "fontawesome",
    "django_bootstrap5",
    "django_htmx",
    "django_rq",
    "django_tables2",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "scheduling.views.site.unsaved.SessionsOnAFullDisk",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "scheduling.config.urls"
WSGI_APPLICATION = "scheduling.config.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "scheduling.views.navigation.navigation",
            ],
        },
    },
]

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_queue = environment.queue_url()
EMBEDDED_QUEUE = not _queue
QUEUE_SOCKET = environment.queue_socket(HOME)
REDIS_URL = _queue or f"unix://{QUEUE_SOCKET}"
# Solves have their own queue, so that mail never waits behind one.
RQ_QUEUES = {
    name: {"URL": REDIS_URL, "SERIALIZER": "rq.serializers.JSONSerializer"} for name in ("default", "solve")
}

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
OIDC = sign_in.openid_connect()

_mail = environment.mail()
MAIL_ENABLED = _mail is not None
DEFAULT_FROM_EMAIL = site.sender()
if _mail:
    EMAIL_HOST, EMAIL_PORT = _mail["host"], _mail["port"]
    EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail["user"], _mail["password"]
    EMAIL_USE_SSL, EMAIL_USE_TLS = _mail["ssl"], _mail["tls"]
    EMAIL_TIMEOUT = 30
else:
    EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español")]
FORMAT_MODULE_PATH = "scheduling.config._formats"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"] if ASSETS_DIR != APP_DIR else []
# Served straight from the packages: an installation has no collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        # Bootstrap draws its form controls with data: images.
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "object-src": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

MESSAGE_TAGS = {message_levels.ERROR: "danger"}
BOOTSTRAP5 = {"set_placeholder": False}
DJANGO_TABLES2_TEMPLATE = "parts/table.html"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"tokens": {"()": sign_in.HideTokens}, "links": {"()": logs.HideLinks}},
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["tokens", "links"]}
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "accounts": {"level": "INFO"},
        "scheduling": {"level": "INFO"},
        # Its warnings quote the path of each 404, which may be a private link.
        "django.request": {"level": "ERROR"},
    },
}
