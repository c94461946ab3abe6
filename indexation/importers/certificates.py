"""A contract's payment certificates from a table: a row for each, or for each of its bills."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.importers.base import Rows, includes_vat
from contracts.importers.columns import CONTRACT_NUMBER
from contracts.models import Contract
from contracts.services import lock_contract
from core import events
from core.imports.importer import Importer, register
from core.models import User
from core.money import ZERO
from core.tables import (
    ChoiceColumn,
    Column,
    CurrencyColumn,
    DayColumn,
    NeedsAnswers,
    NumberColumn,
    Question,
    Row,
    TableError,
    TextColumn,
    folded,
)
from core.tables.columns import has_other_currency
from indexation.models import CertifiedBill
from indexation.rules.formula.terms import AppliesTo
from indexation.selectors.certificates import payment_terms
from indexation.services import certificates
from indexation.services.certificate_alerts import refresh_alerts
from indexation.wording.adjustment_tables import bill_name
from indexation.wording.certificates import PREFIX

# Over a folded heading.
_CUMULATIVE = re.compile(
    r"cumulat|to date|running|previous|narastaj|poczatku|kumul|poprzedni|dotychczas"
    r"|pradzios|kaupiam|sukaupt|ankstesn"
)
_OF_THE_PERIOD = re.compile(r"period|month|okres|miesiac|laikotarp|menes")
_NET = re.compile(r"\b(net|netto|(without|ex[a-z]*|bez) vat|be pvm)\b")
_SCALED = re.compile(r"\b(thousands?|millions?|tukst|tys|mln|000s?)\b")
_CURRENCY = re.compile(r"[€$£]|\b(?:z[łl]|eur|pln|usd|gbp|chf)(?:o|ais?)?\b", re.IGNORECASE)
_QUESTION = "amount-holds"


def _names(text: str) -> list[str]:
    return text.split(", ")


def _unfit_amount(heading: str) -> str:
    text = _("The column “%(name)s” is a running total. Use the period's own amount.")
    is_cumulative = _CUMULATIVE.search(folded(heading))
    return includes_vat(heading) or (text % {"name": heading} if is_cumulative else "")


_COLUMNS: list[Column] = [
    TextColumn(
        "number",
        gettext_lazy("Certificate"),
        aliases=_names(
            "certificate number, certificate no, ipc, ipc no, akto numeris, akto nr, aktas, "
            "pažymos nr, numer świadectwa, nr świadectwa, świadectwo, nr pśp, pśp, numer "
            "protokołu, nr protokołu, numeris, numer, nr, no"
        ),
        max_length=60,
        example="7",
    ),
    DayColumn(
        "dated_on",
        gettext_lazy("Date of the certificate"),
        aliases=_names(
            "certificate date, akto data, pažymos data, data świadectwa, data pśp, data "
            "protokołu, data wystawienia, date, data"
        ),
        example="2024-08-05",
    ),
    DayColumn(
        "period_ends_on",
        gettext_lazy("Last day of the period"),
        aliases=_names(
            "period end, period to, laikotarpio pabaiga, laikotarpis iki, ataskaitinio "
            "laikotarpio pabaiga, koniec okresu, koniec okresu rozliczeniowego, okres do, okres "
            "rozliczeniowy do, iki, do"
        ),
        example="2024-07-31",
    ),
    NumberColumn(
        "amount",
        gettext_lazy("Amount for the period, without VAT"),
        aliases=_names(
            "amount for the period, this period, per ataskaitinį laikotarpį be pvm, per "
            "ataskaitinį laikotarpį, laikotarpio suma be pvm, wartość netto w okresie, wartość "
            "netto w okresie rozliczeniowym, kwota netto za okres, wartość robót w okresie, w "
            "okresie rozliczeniowym, amount without vat, net amount, suma be pvm, vertė be pvm, "
            "atliktų darbų vertė be pvm, wartość netto, kwota netto, wartość robót netto, "
            "atliktų darbų vertė, wartość robót, suma, vertė, kwota, wartość"
        ),
        places=2,
        digits=14,
        example="250000.00",
        unfit=_unfit_amount,
        help=gettext_lazy("This period's own, not the running total. A credit is negative."),
    ),
    NumberColumn(
        "excluded",
        gettext_lazy("Not indexed"),
        aliases=_names(
            "of which not indexed, neindeksuojama, neindeksuojama suma, neperskaičiuojama, "
            "neperskaičiuojama suma, niepodlegające waloryzacji, nie podlega waloryzacji, kwota "
            "niepodlegająca waloryzacji, w tym bez waloryzacji, bez waloryzacji, wyłączenia"
        ),
        required=False,
        places=2,
        digits=14,
        help=gettext_lazy("Such as extra work that was priced at today's prices."),
    ),
    CurrencyColumn(
        "currency", gettext_lazy("Currency"), aliases=_names("valiuta, waluta"), required=False
    ),
    replace(CONTRACT_NUMBER, required=False, example=""),
]


def _group_column(groups: Sequence[str]) -> Column:
    return ChoiceColumn(
        "group",
        gettext_lazy("Group"),
        aliases=_names("bill, cost group, grupė, sąmata, skyrius, grupa, dział, kosztorys, branża"),
        blank=True,
        default="",
        choices=[(group, bill_name(group)) for group in groups],
        example=groups[-1],
    )


@register
class CertificateImporter(Importer):
    key = "certificates"
    title = gettext_lazy("Payment certificates")
    description = gettext_lazy(
        "A row for each certificate, or for each group of one. Statements are issued afterwards."
    )
    target_model = Contract
    columns = _COLUMNS

    @classmethod
    def targets(cls, user: User) -> QuerySet[Any]:
        return super().targets(user).filter(clause__own_terms__applies_to=AppliesTo.PAYMENTS.value)

    @classmethod
    def columns_for(cls, target: Any) -> Sequence[Column]:
        terms = payment_terms(target) if target else None
        return (
            [*_COLUMNS, _group_column(list(terms.formulas))] if terms and terms.groups else _COLUMNS
        )

    def start(self) -> None:
        self.contract = lock_contract(self.target)
        self.terms = certificates.required_terms(self.contract)
        self.rows = Rows(self)
        self.by_number: dict[str, list[Row]] = {}

    def _check_heading(self, row: Row, key: str) -> None:
        heading, currency = row.headings[key], self.contract.currency
        values = {"name": heading, "currency": currency}
        if why := _unfit_amount(heading):
            raise TableError(why)
        signs = " ".join(_CURRENCY.findall(heading))
        if has_other_currency(signs, currency) or _SCALED.search(folded(heading)):
            raise TableError(_("The column “%(name)s” is not in %(currency)s.") % values)

    def _ask_what_it_holds(self, heading: str) -> None:
        """Unless its heading says both that it is the period's own and that it is without VAT."""
        answer = self.source.answers.get(_QUESTION)
        is_plain = _OF_THE_PERIOD.search(folded(heading)) and _NET.search(folded(heading))
        if answer in ("cumulative", "gross"):
            raise TableError(_("Use a column with each period's own amount, without VAT."))
        if answer != "period-net" and not is_plain:
            choices = {
                "period-net": _("Each period's own amount, without VAT"),
                "cumulative": _("The running total since the start"),
                "gross": _("Amounts with VAT"),
            }
            text = _("What does the column “%(name)s” hold?") % {"name": heading}
            raise NeedsAnswers([Question(_QUESTION, text, choices)])

    def apply(self, rows: list[Row]) -> None:
        for key in ("amount", "excluded"):
            self._check_heading(rows[0], key)
        self._ask_what_it_holds(rows[0].headings["amount"])
        for contract, row in self.rows.with_contracts(rows):
            with self.checking(row):
                row.require_currency(contract.currency)
                if row["currency"] not in (None, contract.currency):
                    text = _("“%(value)s” is not in %(currency)s.")
                    values = {"value": row["currency"], "currency": contract.currency}
                    raise ValidationError({"currency": text % values})
                # Two equal rows may be a slip or twice the amount, so neither is assumed.
                key = certificates.number_key(row["number"])
                if self.rows.is_first(row, (key, _bill(row).group), "number", may_repeat=False):
                    certificates.checked_bills(self.terms, [_bill(row)])
                    self._gather(self.by_number.setdefault(key, []), row)

    def _gather(self, bills: list[Row], row: Row) -> None:
        for name in ("dated_on", "period_ends_on"):
            if bills and bills[0][name] != row[name]:
                text = _("Row %(row)s gives this certificate another date.")
                raise ValidationError({name: text % {"row": bills[0].number}})
        bills.append(row)

    def finish(self) -> None:
        known = certificates.live_certificates(self.contract)
        for key, rows in self.by_number.items():
            first = rows[0]
            days = {name: first[name] for name in ("dated_on", "period_ends_on")}
            with self.checking(first):
                bills = certificates.checked_bills(self.terms, [_bill(row) for row in rows])
                if (stored := known.get(key)) is None:
                    certificates.store_certificate(
                        contract=self.contract,
                        number=first["number"],
                        bills=bills,
                        by=self.rows.by,
                        **days,
                    )
                    self.added += 1
                elif set(stored.certified) == set(bills) and days.items() <= vars(stored).items():
                    self.already_there += 1
                else:
                    text = _("It is already entered with other values. Correct it on its own page.")
                    raise ValidationError({"number": text})
        if all(row["excluded"] is None for rows in self.by_number.values() for row in rows):
            self.notes.append(_("No row names a part that is not indexed, so all of it is."))
        if self.added:
            events.record(self.contract, PREFIX + "imported", by=self.by, count=self.added)
            refresh_alerts(self.contract)

    def result_url(self) -> str:
        return f"{super().result_url()}#certificates"


def _bill(row: Row) -> CertifiedBill:
    group = row.values.get("group", "")
    return CertifiedBill(group=group, amount=row["amount"], excluded=row["excluded"] or ZERO)
