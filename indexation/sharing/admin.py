from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.scoped_admin import ReadOnlyAdmin
from indexation.sharing import services
from indexation.sharing.models import SharedLink


@admin.register(SharedLink)
class SharedLinkAdmin(ReadOnlyAdmin[SharedLink]):
    list_display = ["__str__", "recalculation__contract", "expires_on", "revoked_at", "created_by"]
    fields = ["recalculation", "expires_on", "revoked_at", "created_by", "created_at"]
    list_select_related = ["recalculation__contract", "created_by"]
    search_fields = ["recalculation__contract__number"]
    actions = ["revoke"]

    def has_revoke_permission(self, request: HttpRequest) -> bool:
        return user_of(request).is_officer

    @admin.action(description=_("Revoke"), permissions=["revoke"])
    def revoke(self, request: HttpRequest, links: QuerySet[SharedLink]) -> None:
        for link in links:
            services.revoke(link=link, by=user_of(request))
        messages.success(request, _("The chosen links no longer work."))
