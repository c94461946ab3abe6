from config.settings.environment import RATEBOOK_HOME, env

DEFAULT_FROM_EMAIL = env.str("RATEBOOK_FROM_EMAIL", "Ratebook <ratebook@localhost>")
EMAIL_TIMEOUT = 30

if env.str("EMAIL_URL", ""):
    globals().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = RATEBOOK_HOME / "mail"
