"""Saving the price clauses of a register's contracts, a batch at a time."""

from collections.abc import Container, Mapping
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts.importers.base import Rows, differences, filled
from contracts.models import Contract
from contracts.services.approval import changes_price
from core import events
from core.dates import Month
from core.imports.importer import Importer
from core.models import Event
from core.tables import Row, folded
from indexation.importers.columns import NO_CLAUSE, TERMS
from indexation.models import Clause
from indexation.selectors import suitable_series
from indexation.selectors.history import repriced_by_delivery
from indexation.selectors.presets import PRESETS
from indexation.services import set_clause
from indexation.services.clauses import check_adjustable

Fields = Mapping[str, Any]


class ClauseRows(Rows):
    """`usual` is the preset of a contract that has no clause and whose row names none."""

    def __init__(self, importer: Importer, usual: str) -> None:
        super().__init__(importer)
        self._usual = usual
        self._presets = {key: preset.fields() for key, preset in PRESETS.items()}
        series = list(suitable_series(self.by.organisation_id))
        self._series = {folded(name): one for one in series for name in (one.title, one.code)}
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
            with self.importer.checking(row):
                clause, terms = stored.get(contract.pk), self._terms(row)
                if clause:
                    changed = self._change(contract, clause, row["preset"], terms)
                else:
                    changed = self._add(contract, row["preset"] or self._usual, terms)
                if changed and contract.pk not in counted:
                    self.importer.already_there -= 1
                    self.importer.updated += 1
        Event.objects.bulk_create(
            events.entry(
                new.contract, "indexation.clause-added", by=self.by, series=new.series.code
            )
            for new in Clause.objects.bulk_create(self._new)
        )

    def _terms(self, row: Row) -> Fields:
        terms = filled(row, (column.key for column in TERMS))
        terms |= {key: value.first_day for key, value in terms.items() if isinstance(value, Month)}
        if name := terms.get("series"):
            if folded(name) not in self._series:
                text = _("“%(name)s” is not the code of a monthly series, such as lt-hicp.")
                raise ValidationError({"series": text % {"name": name}})
            terms["series"] = self._series[folded(name)]
        return terms

    def _add(self, contract: Contract, preset: str, terms: Fields) -> bool:
        if preset not in self._presets:
            if terms:
                raise ValidationError(
                    {"preset": _("Name the price clause that these terms adjust.")}
                )
            return False
        check_adjustable(self._presets[preset]["kind"], terms)
        clause = Clause(**self.owner, contract=contract, **{**self._presets[preset], **terms})
        clause.clean()
        if clause.rule.prices_on_delivery and contract.pk in self._repriced:
            changes_price(self.by)
        self._new.append(clause)
        return True

    def _change(
        self, contract: Contract, clause: Clause, preset: str | None, terms: Fields
    ) -> bool:
        if preset == NO_CLAUSE:
            text = _("This contract has a price clause. Remove it on the contract's page.")
            raise ValidationError({"preset": text})
        fields = {**self._from_preset(clause, preset, terms), **terms}
        wanted = copy(clause)
        wanted.contract = contract
        for name, value in fields.items():
            setattr(wanted, name, value)
        wanted.clean()
        check_adjustable(wanted.kind, terms)
        if not differences(clause, {name: getattr(wanted, name) for name in fields}):
            return False
        rest = {name: fields[name] for name in ("series", *terms) if name in fields}
        set_clause(contract=contract, by=self.by, terms=wanted.terms, **rest)
        return True

    def _from_preset(self, clause: Clause, preset: str | None, terms: Fields) -> Fields:
        """Terms that somebody adjusted since must not quietly go back to the preset."""
        if not preset:
            return {}
        fields = self._presets[preset]
        if fields["kind"] != clause.kind:
            return fields
        # Two decimals were once every preset's, so they are no adjustment; nor are they undone.
        stay = {"rate_decimals": 2} if clause.terms.rate_decimals == 2 else {}
        presets = (known | stay for known in self._presets.values())
        if any(differences(clause, known).keys() <= terms.keys() for known in presets):
            return fields | stay
        self.kept += 1
        return {}
