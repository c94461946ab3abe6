import secrets
import tempfile
from contextlib import suppress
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
