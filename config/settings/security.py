import secrets
import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import RATEBOOK_HOME, env
from config.settings.environment import RATEBOOK_URL as RATEBOOK_URL


def _generated_secret_key() -> str:
    path = RATEBOOK_HOME / "secret-key"
    if not path.exists():
        # Linking a finished file lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=RATEBOOK_HOME) as draft:
            draft.write(secrets.token_urlsafe(60))
            draft.flush()
            with suppress(FileExistsError):
                path.hardlink_to(Path(draft.name))
    return path.read_text().strip()


SECRET_KEY = env.str("RATEBOOK_SECRET_KEY", "") or _generated_secret_key()
DEBUG = env.bool("RATEBOOK_DEBUG", False)

_address = urlsplit(RATEBOOK_URL)
_loopback = ["127.0.0.1", "localhost", "[::1]"]
_https = _address.scheme == "https"
if not _https and _address.hostname not in ("127.0.0.1", "localhost", "::1"):
    raise ImproperlyConfigured("RATEBOOK_URL must start with https:// unless it is on loopback.")

ALLOWED_HOSTS = [_address.hostname or "", *_loopback]
CSRF_TRUSTED_ORIGINS = [f"{_address.scheme}://{_address.netloc}"]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0
SECURE_REDIRECT_EXEMPT = ["^healthz$"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "object-src": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "allauth.account.auth_backends.AuthenticationBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"

ACCOUNT_ADAPTER = "core.sign_in.AccountAdapter"
ACCOUNT_FORMS = {"login": "core.sign_in.LoginForm"}
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Ratebook] "
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
# Axes throttles sign-in instead: it counts in the database, so across processes.
ACCOUNT_RATE_LIMITS = {"login": None, "login_failed": None}

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_CALLABLE = "core.sign_in.attempted_username"
AXES_LOCKOUT_TEMPLATE = "core/locked_out.html"
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False
