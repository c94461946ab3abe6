from datetime import timedelta

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.alerts.models import Subscription
from core.forms import DayField, ScopedForm
from core.models import User


class AssignForm(ScopedForm):
    edits_record = True

    assignee = forms.ModelChoiceField(
        User.objects.filter(is_active=True),
        label=_("Who deals with it"),
        required=False,
        empty_label=_("Nobody yet"),
    )


class SnoozeForm(ScopedForm):
    until = DayField(
        label=_("Remind us again on"), initial=lambda: timezone.localdate() + timedelta(days=7)
    )


class DismissForm(ScopedForm):
    reason = forms.CharField(label=_("Why nothing needs doing"), max_length=500)


class SubscriptionForm(forms.ModelForm[Subscription]):
    class Meta:
        model = Subscription
        fields = ["digest", "only_mine"]
        widgets = {"digest": forms.RadioSelect}
        help_texts = {
            "digest": _("An email is sent only when there is something new."),
            "only_mine": _("This applies to the email and to the calendar."),
        }
