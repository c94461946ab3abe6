from django.urls import path

from core.accounts.views import invitations, own, recovery, site

urlpatterns = [
    path("accounts/invitation/<slug:key>/", invitations.accept, name="account_invitation"),
    path("accounts/2fa/lost/", recovery.report, name="account_lost_device"),
    path("me/changes/", own.changes, name="account_notices"),
    path("me/changes/read/", own.mark_read, name="account_notices_read"),
    path("me/email/", own.answer_offered_email, name="account_offered_email"),
    path("colleagues/<int:user_id>/invitation/", invitations.invite, name="invitation"),
    path("colleagues/<int:user_id>/lost-device/", recovery.decide, name="colleague-lost-device"),
    path("site-administrators/", site.overview, name="site-administrators"),
    *(
        path(
            f"site-administrators/{action}/",
            site.change,
            {"action": action},
            f"site-administrators-{action}",
        )
        for action in site.ACTIONS
    ),
]
