from django import template
from django.utils import timezone

from core.models import User
from lending.admin.panels import security_context
from lending.models import Agreement

register = template.Library()


@register.inclusion_tag("lending/security/panel.html")
def security_panel(agreement: Agreement, user: User) -> dict[str, object]:
    return security_context(agreement.pk, user, timezone.localdate())
