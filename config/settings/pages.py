from django.contrib.messages import constants as message_levels

from config.settings.environment import ASSETS, env

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "django_bootstrap5.templatetags.django_bootstrap5",
                "core.templatetags.ratebook",
                "core.approvals.tags",
                "core.submissions.tags",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
MESSAGE_TAGS = {message_levels.ERROR: "danger"}
BOOTSTRAP5 = {"set_placeholder": False, "server_side_validation": False}
DJANGO_TABLES2_TEMPLATE = "core/table.html"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
# Serving straight from the packages spares every installation a collectstatic step.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("lt", "Lietuvių"), ("pl", "Polski")]
LOCALE_PATHS = sorted(path for path in (ASSETS / "locale").glob("*") if path.is_dir())
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = env.str("RATEBOOK_TIME_ZONE", "Europe/Vilnius")
USE_TZ = True
# USE_THOUSAND_SEPARATOR stays off: with it, Django's Lithuanian format reads 102.345 as 102345.
