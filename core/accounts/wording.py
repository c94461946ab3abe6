"""One sentence serves the owner's notice, their email and the organisation's log."""

from django.utils.translation import gettext_lazy as _

from core.models import Role
from core.sentences import register

register({f"role.{role}": role.label for role in Role})
register(
    {
        "accounts.opened": _("The account %(name)s was taken into use."),
        "accounts.password-changed": _(
            "The password of %(name)s was changed. Its other sessions, API tokens and calendar "
            "address no longer work."
        ),
        "accounts.login-changed": _("The login %(old_name)s was changed to %(name)s."),
        "accounts.name-changed": _(
            "The name of %(name)s was changed from %(old_name)s to %(new_name)s."
        ),
        "accounts.email-changed": _(
            "The email address of %(name)s was changed from %(old_text)s to %(new_text)s."
        ),
        "accounts.email-offered": _(
            "The address %(new_text)s was entered for %(name)s. It takes effect only if you sign "
            "in and accept it."
        ),
        "accounts.role-changed": _(
            "The role of %(name)s was changed from “%(old_label)s” to “%(new_label)s”."
        ),
        "accounts.activated": _("The account %(name)s was made active again."),
        "accounts.deactivated": _("The account %(name)s was deactivated."),
        "accounts.token-issued": _("The API token “%(token_name)s” was created for %(name)s."),
        "accounts.token-revoked": _("The API token “%(token_name)s” of %(name)s was revoked."),
        "accounts.provider-linked": _("Single sign-on was linked to %(name)s."),
        "accounts.link-made": _("A link for choosing the password of %(name)s was made."),
        "accounts.code-made": _("A code for the invitation of %(name)s was made."),
        "accounts.second-factor-added": _("A second factor was set up for %(name)s."),
        "accounts.second-factor-removed": _("The second factor of %(name)s was removed."),
        "accounts.recovery-codes-replaced": _("The recovery codes of %(name)s were replaced."),
        "accounts.recovery-code-used": _("A recovery code of %(name)s was used."),
        "accounts.codes-paused": _(
            "Second-factor codes for %(name)s were paused after five wrong ones. Whoever typed "
            "them may know the password."
        ),
        "accounts.device-reported-lost": _(
            "Somebody who signed in as %(name)s reported its second factor lost."
        ),
        "accounts.device-report-refused": _(
            "The request to remove the second factor of %(name)s was refused."
        ),
        "accounts.appointed": _("%(name)s became a site administrator."),
        "accounts.relieved": _("%(name)s is no longer a site administrator."),
        "accounts.succession-asked": _(
            "%(name)s asked to become site administrator, and may from %(due_on)s unless a site "
            "administrator signs in or refuses first."
        ),
        "accounts.succession-refused": _(
            "The request of %(name)s to become site administrator was refused."
        ),
        "accounts.two-people-ended": _(
            "A command on the server stopped %(name)s requiring two people."
        ),
        "count.emails": _("emails sent"),
        "count.waiting": _("still waiting"),
    }
)
