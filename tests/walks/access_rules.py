"""The exceptions that the access walk allows, as patterns of route names."""

# Signing in and recovering an account, and what tells nothing of any organisation.
OPEN_TO_ALL = [
    "account_(login|logout|inactive|signup|email_verification_sent|confirm_login_code)",
    "account_reset_password.*",
    "account_(lost_device|invitation)",
    "mfa_authenticate",
    "socialaccount_(login_cancelled|login_error|signup)",
    "language",
    "jobs:healthz",
    "api:(schema|docs)",
    ".*no_such_route",
]

# Opened by a secret in the address, or switched on by the organisation. Each has its own tests.
SHOWN_BY_ITS_OWNER = ["alerts:calendar", "indexation:shared.*", "freight:public.*"]

# A user's own account and settings, and calculations that save nothing.
VIEWERS_MAY_POST = [
    "(account|mfa|socialaccount)_.*",
    "admin:(login|logout|password_change)",
    "language",
    "profile",
    "tokens",
    "revoke-token",
    "alerts:(subscription|replace-calendar-key)",
    "api:(subscription|calendar-address)",
    "indexation:calculator",
    "api:(index-ratio|inflation-excess|price-formula|caf|loan)",
]

# When the jobs, which serve every organisation, last ran.
SITE_WIDE = ["jobs:(healthz|overview)", "api:jobs"]

ADMINISTRATORS_ONLY = [
    "colleagues?",
    "colleague-.*",
    "add-colleague",
    "organisation",
    "site-administrators.*",
]

# Routes that take an emailed key, need a second factor or a sign-in provider, or catch the rest.
NO_ROW = [
    "account_(email|confirm_email|invitation|reset_password_from_key)",
    "mfa_(deactivate_totp|(view|download)_recovery_codes)",
    "openid_connect_.*",
    "indexation:shared-notice",  # the demo's shared request is the other side's, so it has none
    ".*catch_all_view",
    ".*RedirectView",
    ".*no_such_route",
]
