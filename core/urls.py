from django.urls import include, path
from django.views.generic import RedirectView

from core.views import home, people, tokens

urlpatterns = [
    path("", home.home, name="home"),
    path("language/", home.language, name="language"),
    # An address identifies its user to the sign-in provider, so nobody changes their own.
    path("accounts/email/", RedirectView.as_view(pattern_name="profile")),
    path("", include("core.accounts.urls")),
    path("accounts/", include("allauth.urls")),
    path("me/", people.profile, name="profile"),
    path("me/tokens/", tokens.tokens, name="tokens"),
    path("me/tokens/<int:token_id>/revoke/", tokens.revoke, name="revoke-token"),
    path("colleagues/", people.colleagues, name="colleagues"),
    path("colleagues/add/", people.colleague, name="add-colleague"),
    path("colleagues/<int:user_id>/", people.colleague, name="colleague"),
    path("organisation/", people.organisation, name="organisation"),
]
