from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.scoped_admin import ReadOnlyAdmin, ScopedAdmin
from core.term_fields.labels import translated
from indexation import services
from indexation.models import (
    AdjustmentReversal,
    AdjustmentStatement,
    Certificate,
    Clause,
    RecalculatedRate,
    Recalculation,
    SavedPreset,
    ScheduledReview,
    Settlement,
    Verdict,
)
from indexation.models.clause import COLUMNS, HISTORY, TERMS, kind_choices
from indexation.rules.kinds import rule_of
from indexation.selectors.presets import preset_words
from indexation.wording.plain_words import plain_words

_CONTRACT = ["contract__number", "contract__title"]


@admin.register(Clause)
class ClauseAdmin(ScopedAdmin[Clause]):
    """A clause changes its kind or goes on the contract's page, which minds its requests."""

    list_display = ["contract", "kind", "series", "months_to_wait", "threshold"]
    list_filter = ["kind", "series"]
    list_select_related = ["contract", "series"]
    search_fields = _CONTRACT
    ordering = ["-pk"]
    fields = ["contract", "kind", "series", *TERMS]
    raw_id_fields = ["contract"]

    def _has_own_terms(self, obj: Clause | None) -> bool:
        return obj is not None and not obj.rule.columns

    def get_fields(self, request: HttpRequest, obj: Clause | None = None) -> Any:
        own = ["contract", "kind", "in_plain_words", *HISTORY]
        return own if self._has_own_terms(obj) else super().get_fields(request, obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Clause | None = None) -> list[str]:
        return ["contract", "kind", "in_plain_words"] if obj else []

    def formfield_for_choice_field(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        """A kind with terms of its own is entered on the contract's page."""
        if db_field.name == "kind":
            kwargs["choices"] = [one for one in kind_choices() if rule_of(one[0]).columns]
        return super().formfield_for_choice_field(db_field, request, **kwargs)

    @admin.display(description=translated(COLUMNS["wait_months"].term.label))
    def months_to_wait(self, clause: Clause) -> object:
        return getattr(clause.terms, "wait_months", None)

    @admin.display(description=translated(COLUMNS["threshold_percent"].term.label))
    def threshold(self, clause: Clause) -> object:
        return clause.rule.threshold_percent(clause.terms) or None

    @admin.display(description=_("In plain words"))
    def in_plain_words(self, clause: Clause) -> str:
        address = reverse("indexation:clause", args=[clause.contract_id])
        words = " ".join(plain_words(clause))
        return format_html('{} <a href="{}">{}</a>', words, address, _("Edit the clause"))

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Clause, form: Any, change: bool) -> None:
        names = ("kind", "series", *obj.rule.columns, *HISTORY)
        terms = {name: getattr(obj, name) for name in names}
        obj.pk = services.set_clause(contract=obj.contract, by=user_of(request), **terms).pk


@admin.register(SavedPreset)
class SavedPresetAdmin(ReadOnlyAdmin[SavedPreset]):
    """Presets are saved, renamed and deleted on their own page."""

    list_display = ["name", "kind", "series_code"]
    search_fields = ["name"]
    fields = ["name", "kind", "in_plain_words"]
    readonly_fields = ["in_plain_words"]

    @admin.display(description=_("In plain words"))
    def in_plain_words(self, preset: SavedPreset) -> str:
        return " ".join(preset_words(preset))


@admin.register(Verdict)
class VerdictAdmin(ReadOnlyAdmin[Verdict]):
    list_display = ["contract", "outcome", "measured_percent", "earliest_on", "checked_on"]
    list_filter = ["outcome"]
    list_select_related = ["contract"]
    search_fields = _CONTRACT
    ordering = ["-pk"]


@admin.register(ScheduledReview)
class ScheduledReviewAdmin(ReadOnlyAdmin[ScheduledReview]):
    list_display = ["contract", "due_on", "handling", "request"]
    list_filter = ["handling"]
    list_select_related = ["contract", "request"]
    search_fields = _CONTRACT


@admin.register(Recalculation)
class RecalculationAdmin(ReadOnlyAdmin[Recalculation]):
    list_display = ["contract", "number", "status", "initiator", "requested_on", "applied_percent"]
    list_filter = ["status", "initiator", "kind"]
    list_select_related = ["contract"]
    search_fields = _CONTRACT


@admin.register(RecalculatedRate)
class RecalculatedRateAdmin(ReadOnlyAdmin[RecalculatedRate]):
    released_path = "indexation/line/"
    list_display = ["name", "recalculation__contract", "recalculation", "old_rate", "new_rate"]
    list_select_related = ["recalculation__contract"]
    search_fields = ["code", "name", "recalculation__contract__number"]
    ordering = ["-pk"]


@admin.register(Settlement)
class SettlementAdmin(ReadOnlyAdmin[Settlement]):
    """An answer is given or corrected on its amendment's page."""

    list_display = ["amendment", "amendment__contract", "settles_recalculation", "index_month"]
    list_select_related = ["amendment__contract"]
    search_fields = ["amendment__contract__number"]


@admin.register(Certificate)
class CertificateAdmin(ReadOnlyAdmin[Certificate]):
    list_display = ["number", "contract", "dated_on", "period_ends_on", "amount", "status"]
    list_filter = ["status"]
    list_select_related = ["contract"]
    search_fields = ["number", *_CONTRACT]


@admin.register(AdjustmentStatement)
class AdjustmentStatementAdmin(ReadOnlyAdmin[AdjustmentStatement]):
    list_display = ["number", "contract", "kind", "certificate", "issued_on", "total"]
    list_filter = ["kind"]
    list_select_related = ["contract", "certificate"]
    search_fields = _CONTRACT


@admin.register(AdjustmentReversal)
class AdjustmentReversalAdmin(ReadOnlyAdmin[AdjustmentReversal]):
    list_display = ["statement", "statement__contract", "reversed_on", "reason"]
    list_select_related = ["statement__contract"]
    search_fields = ["statement__contract__number"]
