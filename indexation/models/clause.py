import json
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from contracts.models import Contract
from core import codec
from core.dates import Month
from core.forms import validate_day
from core.models import Owned
from core.sentences import sentence
from core.steps import Forbidden
from core.term_fields.labels import translated
from core.term_fields.models import from_column, model_field, to_column
from core.terms import Declared, terms_of
from indexation.rules.formula.terms import MOST_REVIEWS
from indexation.rules.kinds import KINDS, ClauseRule, rule_of
from indexation.rules.terms import AnyTerms, Facts, Kind, Previous, Terms
from series.models import Series

COLUMNS: Mapping[str, Declared] = {**terms_of(Terms), **terms_of(Facts)}
HISTORY = ("earlier_signed_on", "earlier_index_month", "earlier_count")
# What a contract may adjust, besides the series.
TERMS = (*COLUMNS, *HISTORY)


def kind_choices() -> list[tuple[str, StrOrPromise]]:
    return [(key, translated(rule.label)) for key, rule in KINDS.items()]


ClauseKind: Any = models.TextChoices(  # type: ignore[call-overload]
    "ClauseKind",
    {key.upper().replace("-", "_"): (key, label) for key, label in kind_choices()},
    module=__name__,
)


def fields_for(terms: AnyTerms) -> dict[str, Any]:
    """The values of the clause's fields that hold these terms."""
    fields: dict[str, Any] = {"kind": str(terms.kind)}
    if rule_of(terms.kind).columns:
        own = {name: to_column(getattr(terms, name)) for name in terms_of(Terms)}
        return fields | own
    # These two columns must hold something, and nothing reads them.
    return fields | {"own_terms": codec.dump(terms), "wait_months": 0, "interval_months": 0}


@lru_cache(maxsize=1024)
def _restored(kind: str, written: str) -> AnyTerms:
    """A register has few wordings, and a sweep asks each clause for its terms many times."""
    terms: AnyTerms = codec.restore(rule_of(kind).terms_type, json.loads(written))
    return terms


class Clause(Owned):
    """A contract's price clause. Which items it indexes is set on each item.

    It also has a field for each of `COLUMNS`. Read them through `terms`.
    """

    contract = models.OneToOneField(
        Contract, models.CASCADE, related_name="clause", verbose_name=_("contract")
    )
    kind = models.CharField(_("kind of clause"), max_length=20, choices=kind_choices)
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    # For a kind that has no columns: its terms, as `core.codec` writes them.
    own_terms = models.JSONField(_("Terms of the clause"), default=dict, blank=True, editable=False)
    earlier_signed_on = models.DateField(
        _("last recalculation signed on"),
        null=True,
        blank=True,
        validators=[validate_day],
        help_text=_("Only one made outside Ratebook. Enter its new rates with the items."),
    )
    earlier_index_month = models.DateField(
        _("month of its end index"), null=True, blank=True, validators=[validate_day]
    )
    earlier_count = models.PositiveSmallIntegerField(
        _("recalculations made outside Ratebook"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_REVIEWS)],
        help_text=_("Only where the clause limits their number. Left empty, one."),
    )

    from_current_rates: bool

    # Set by `selectors.with_previous`: the last recalculation signed here that stands.
    last_signed_on: date | None
    last_end_month: date | None
    last_amendment_id: int | None
    last_carried: dict[str, Any] | None
    signed_count: int | None

    class Meta:
        verbose_name = _("price clause")
        verbose_name_plural = _("price clauses")

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("contracts:contract", args=[self.contract_id])

    def clean(self) -> None:
        months = [name for name, declared in COLUMNS.items() if declared.type is Month]
        for name in (*months, "earlier_index_month"):
            if day := getattr(self, name):
                setattr(self, name, day.replace(day=1))
        if self.kind not in KINDS:
            return
        self._clear_other_kinds_terms()
        self._take_series_from_terms()
        if faults := self._series_faults() | self._history_faults():
            raise ValidationError(faults)

    def _clear_other_kinds_terms(self) -> None:
        for name in COLUMNS.keys() - self.rule.columns.keys():
            if COLUMNS[name].has_default:
                setattr(self, name, to_column(COLUMNS[name].default))
        if self.rule.columns:
            self.own_terms = {}
        if not self.rule.has_start_index:
            self.earlier_index_month = None

    def _take_series_from_terms(self) -> None:
        if self.rule.columns:
            return
        try:
            self.rule.check(self.terms)
            if (old := self._terms_signed_under()) is not None:
                self.rule.check_change(old, self.terms)
        except Forbidden as error:
            raise ValidationError(sentence(error.step.code, error.step.values)) from None
        named = Series.objects.filter(code=self.rule.own_series(self.terms))
        visible = named.filter(
            models.Q(organisation=None) | models.Q(organisation=self.organisation_id)
        )
        if series := visible.order_by(models.F("organisation").asc(nulls_last=True)).first():
            self.series = series

    def _terms_signed_under(self) -> AnyTerms | None:
        """The stored terms, if rates have been recalculated or settled while they held."""
        amended = models.Q(
            contract__amendments__settlement__settles_recalculation=True,
            contract__amendments__reversal=None,
        ) | models.Q(contract__recalculations__status="agreed")
        stored = (
            Clause.objects.filter(amended, pk=self.pk, kind=self.kind).first() if self.pk else None
        )
        return stored.terms if stored else None

    def _series_faults(self) -> dict[str, Any]:
        if not self.series_id:
            return {}
        if self.series.organisation_id not in (None, self.organisation_id):
            return {"series": _("This series belongs to another organisation.")}
        is_monthly = self.series.is_monthly or not self.rule.needs_monthly_series
        if is_monthly and self.series.kind in self.rule.series_kinds:
            return {}
        return {"series": translated(self.rule.wrong_series)}

    def _history_faults(self) -> dict[str, Any]:
        signed_on, month = self.earlier_signed_on, self.earlier_index_month
        if not signed_on:
            lacking = {"earlier_signed_on": _("Give the day it was signed, too.")}
            return lacking if month or self.earlier_count else {}
        if signed_on > timezone.localdate():
            return {"earlier_signed_on": _("This day has not come yet.")}
        if hasattr(self, "contract") and signed_on < self.starts_on:
            text = sentence("indexation.previous-before-start", {"starts_on": self.starts_on})
            return {"earlier_signed_on": text}
        if self.rule.has_start_index and not month:
            return {"earlier_index_month": sentence("indexation.previous-needs-month")}
        if month and month > signed_on:
            return {"earlier_index_month": sentence("indexation.index-after-signing")}
        return {}

    @property
    def rule(self) -> ClauseRule[Any]:
        return rule_of(self.kind)

    @property
    def is_ratio(self) -> bool:
        """For programs written against release 1. Ask `rule` for a trait instead."""
        return self.kind == Kind.INDEX_RATIO

    @property
    def starts_from_first_rates(self) -> bool:
        return self.rule.starts_from_first_rates(self.terms) and not self.from_current_rates

    @property
    def starts_on(self) -> date:
        """The day from which the first wait runs."""
        contract, at_conclusion = self.contract, self.rule.waits_from_conclusion(self.terms)
        return contract.concluded_on if at_conclusion else contract.in_force_on

    @property
    def terms(self) -> AnyTerms:
        if not self.rule.columns:
            return _restored(self.kind, json.dumps(self.own_terms))
        declared = terms_of(Terms).items()
        values = {name: from_column(term, getattr(self, name)) for name, term in declared}
        return Terms(kind=Kind(self.kind), **values)

    @property
    def earlier(self) -> Previous | None:
        if not self.earlier_signed_on:
            return None
        month = self.earlier_index_month
        return Previous(self.earlier_signed_on, Month.of(month) if month else None)


for _name, _declared in COLUMNS.items():
    model_field(_declared).contribute_to_class(Clause, _name)
