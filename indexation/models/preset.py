from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import codec
from core.models import Owned
from indexation.models.clause import kind_choices
from indexation.rules.kinds import rule_of
from indexation.rules.terms import AnyTerms


class SavedPreset(Owned):
    """An organisation's own usual wording. A clause copies it, so neither binds the other."""

    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind of clause"), max_length=20, choices=kind_choices)
    series_code = models.CharField(_("series"), max_length=50)
    # As `core.codec` writes them.
    stored_terms = models.JSONField(_("Terms of the clause"), editable=False)
    from_current_rates = models.BooleanField(_("Start from the current rates"), default=False)

    class Meta:
        verbose_name = _("clause preset")
        verbose_name_plural = _("clause presets")
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "name"],
                name="one_preset_of_a_name",
                violation_error_message=_("A preset has this name already."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("indexation:presets")

    @property
    def key(self) -> str:
        """What a form's address and the API call it. It outlasts a change of name."""
        return f"own-{self.pk}"

    @property
    def terms(self) -> AnyTerms:
        terms: AnyTerms = codec.restore(rule_of(self.kind).terms_type, self.stored_terms)
        return terms
