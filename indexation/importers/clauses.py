"""Saving the price clauses of a register's contracts, a batch at a time."""

from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts.importers.base import Rows, differences, filled
from contracts.models import Contract
from contracts.services.approval import changes_price
from core import events
from core.dates import Month
from core.errors import messages_by_field
from core.imports.importer import Importer
from core.models import Event
from core.tables import Row, folded
from core.tables.cells import quoted
from indexation.importers.columns import TERMS
from indexation.importers.formula_columns import column_at, formula_cells
from indexation.models import Clause
from indexation.models.clause import HISTORY
from indexation.rules.formula.terms import Component
from indexation.rules.kinds import rule_of
from indexation.selectors.history import repriced_by_delivery
from indexation.selectors.presets import NO_CLAUSE, NO_CLAUSE_TITLE, presets_for
from indexation.services import set_clause
from indexation.services.clause_fields import with_adjustments
from series.selectors import visible_series

Fields = Mapping[str, Any]


def _not_monthly(name: str) -> ValidationError:
    text = _("“%(name)s” is not the code of a monthly series, such as lt-hicp.")
    return ValidationError({"series": text % {"name": name}})


@contextmanager
def _in_columns(row: Row) -> Iterator[None]:
    """A refusal of a formula's term comes to name its column."""
    try:
        yield
    except ValidationError as error:
        named: dict[str, list[str]] = {}
        for field, texts in messages_by_field(error).items():
            known = named.setdefault(column_at(row, field), [])
            known += [text for text in texts if text not in known]
        raise ValidationError(named) from None


class ClauseRows(Rows):
    """`usual` is the preset of a contract that has no clause and whose row names none."""

    def __init__(self, importer: Importer, usual: str) -> None:
        super().__init__(importer)
        self._usual = usual
        presets = presets_for(self.by.organisation_id)
        self._presets = {key: preset.fields() for key, preset in presets.items()}
        self._titles = [str(preset.title) for preset in presets.values()]
        self._own = {
            folded(name): key
            for key, preset in presets.items()
            for name in ((key, str(preset.title)) if preset.saved else ())
        }
        series = sorted(
            visible_series(self.by.organisation_id), key=lambda one: not one.is_official
        )
        self._series = {
            folded(name): one for one in series for name in (one.title, str(one), one.code)
        }
        self.kept = 0  # clauses whose adjusted terms were not put back to their preset

    def save(self, pairs: list[tuple[Contract, Row]], counted: Container[int]) -> None:
        """`counted` holds the contracts whose rows were counted as added or changed."""
        clauses = Clause.objects.filter(contract__in=[contract for contract, _row in pairs])
        stored = {clause.contract_id: clause for clause in clauses.select_related("series")}
        self._new: list[Clause] = []
        bare = [contract.pk for contract, _row in pairs if contract.pk not in stored]
        is_watched = self.by.organisation.asks_for_approval
        self._repriced = repriced_by_delivery(bare) if is_watched else set()
        for contract, row in pairs:
            with self.importer.checking(row), _in_columns(row):
                clause, terms = stored.get(contract.pk), self._terms(row)
                if clause:
                    changed = self._change(contract, clause, self._preset(row), terms)
                else:
                    changed = self._add(contract, self._preset(row) or self._usual, terms)
                if changed and contract.pk not in counted:
                    self.importer.already_there -= 1
                    self.importer.updated += 1
        Event.objects.bulk_create(
            events.entry(
                new.contract, "indexation.clause-added", by=self.by, series=new.series.code
            )
            for new in Clause.objects.bulk_create(self._new)
        )

    def _preset(self, row: Row) -> str | None:
        name: str | None = row["preset"]
        if not name or name == NO_CLAUSE or name in self._presets:
            return name
        if folded(name) not in self._own:
            text = _("“%(value)s” is not one of: %(choices)s.")
            choices = ", ".join([*self._titles, str(NO_CLAUSE_TITLE)])
            raise ValidationError({"preset": text % {"value": quoted(name), "choices": choices}})
        return self._own[folded(name)]

    def _code(self, name: str, field: str) -> str:
        """Of a series that a formula's cell gives by its code or its name."""
        if folded(name) not in self._series:
            text = _("There is no series with the code “%(code)s”.")
            raise ValidationError({field: text % {"code": quoted(name)}})
        return self._series[folded(name)].code

    def _coded(self, components: Iterable[Component], field: str) -> tuple[Component, ...]:
        return tuple(replace(one, series=self._code(one.series, field)) for one in components)

    def _terms(self, row: Row) -> Fields:
        terms = filled(row, (column.key for column in TERMS))
        terms |= {key: value.first_day for key, value in terms.items() if isinstance(value, Month)}
        if name := terms.get("series"):
            if folded(name) not in self._series:
                raise _not_monthly(name)
            terms["series"] = self._series[folded(name)]
        terms |= formula_cells(row)
        if "components" in terms:
            terms["components"] = self._coded(terms["components"], "components")
        if "groups" in terms:
            terms["groups"] = tuple(
                replace(one, components=self._coded(one.components, "groups"))
                for one in terms["groups"]
            )
        if "test_series" in terms:
            terms["test_series"] = self._code(terms["test_series"], "test_series")
        return terms

    def _fields(self, clause: Clause | None, preset: Fields, terms: Fields) -> Fields:
        fields = with_adjustments(clause, preset, terms, self.by.organisation_id)
        kind, series = fields["kind"] if preset or not clause else clause.kind, terms.get("series")
        if series and rule_of(kind).needs_monthly_series and not series.is_monthly:
            raise _not_monthly(series.code)
        return fields

    def _add(self, contract: Contract, preset: str, terms: Fields) -> bool:
        if preset not in self._presets:
            if terms:
                raise ValidationError(
                    {"preset": _("Name the price clause that these terms adjust.")}
                )
            return False
        fields = self._fields(None, self._presets[preset], terms)
        if fields["series"] is None:
            raise ValidationError({"series": _("The series of this preset no longer exists.")})
        clause = Clause(**self.owner, contract=contract, **fields)
        clause.clean_fields(exclude=[one.name for one in Clause._meta.fields if one.is_relation])
        clause.clean()
        if clause.rule.prices_on_delivery(clause.terms) and contract.pk in self._repriced:
            changes_price(self.by)
        self._new.append(clause)
        return True

    def _change(
        self, contract: Contract, clause: Clause, preset: str | None, terms: Fields
    ) -> bool:
        if preset == NO_CLAUSE:
            text = _("This contract has a price clause. Remove it on the contract's page.")
            raise ValidationError({"preset": text})
        fields = self._fields(clause, self._from_preset(clause, preset, terms), terms)
        wanted = copy(clause)
        wanted.contract = contract
        for name, value in fields.items():
            setattr(wanted, name, value)
        wanted.clean()
        if not differences(clause, {name: getattr(wanted, name) for name in fields}):
            return False
        given = ("series", *terms, "from_current_rates") if wanted.rule.columns else HISTORY
        rest = {name: fields[name] for name in given if name in fields}
        set_clause(contract=contract, by=self.by, terms=wanted.terms, **rest)
        return True

    def _from_preset(self, clause: Clause, preset: str | None, terms: Fields) -> Fields:
        """Terms that somebody adjusted since must not quietly go back to the preset."""
        if not preset:
            return {}
        fields = self._presets[preset]
        if fields["kind"] != clause.kind:
            return fields
        if not clause.rule.columns:
            if self._is_a_preset(clause, terms):
                return fields
            self.kept += 1
            return {}
        # Two decimals were once every preset's, so they are no adjustment; nor are they undone.
        stay = {"rate_decimals": 2} if clause.terms.rate_decimals == 2 else {}
        presets = (known | stay for known in self._presets.values())
        if any(differences(clause, known).keys() <= terms.keys() for known in presets):
            return fields | stay
        self.kept += 1
        return {}

    def _is_a_preset(self, clause: Clause, terms: Fields) -> bool:
        """But for what the row gives."""
        own = self._fields(clause, {}, terms)["own_terms"]
        for known in self._presets.values():
            with suppress(ValidationError):
                if (
                    known["kind"] == clause.kind
                    and self._fields(clause, known, terms)["own_terms"] == own
                ):
                    return True
        return False
