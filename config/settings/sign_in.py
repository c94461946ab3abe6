from datetime import timedelta

from config.settings.environment import env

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
# Axes throttles sign-in instead: it counts in the database, so across processes. So does
# `core.accounts.codes`, for second-factor codes.
ACCOUNT_RATE_LIMITS = {"login": None, "login_failed": None}

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_CALLABLE = "core.sign_in.attempted_username"
AXES_LOCKOUT_TEMPLATE = "core/locked_out.html"
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

MFA_FORMS = {
    "activate_totp": "core.accounts.codes.ActivateForm",
    "authenticate": "core.accounts.codes.AuthenticateForm",
    "reauthenticate": "core.accounts.codes.ReauthenticateForm",
}
MFA_TOTP_ISSUER = "Ratebook"
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = True

SOCIALACCOUNT_ADAPTER = "core.sign_in.SocialAccountAdapter"
if env.str("RATEBOOK_OIDC_URL", ""):
    _provider = {
        "provider_id": "sso",
        "name": env.str("RATEBOOK_OIDC_NAME", "SSO"),
        "client_id": env.str("RATEBOOK_OIDC_CLIENT_ID"),
        "secret": env.str("RATEBOOK_OIDC_SECRET"),
        "settings": {"server_url": env.str("RATEBOOK_OIDC_URL"), "oauth_pkce_enabled": True},
    }
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider]}}
