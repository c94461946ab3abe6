from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.imports.importer import register
from core.tables import ChoiceColumn, DayColumn, NumberColumn, Row
from freight.importers.columns import CURRENCY, places
from freight.importers.contract_files import ContractFile
from freight.models.limits import MOST_KG
from freight.models.tariff import BASES
from freight.rules.card import Basis
from freight.rules.limits import MOST_MONEY
from freight.services.cards import FIELDS, CardWriter

_SPELLINGS = {
    Basis.KG: ["už kg", "za kg"],
    Basis.HUNDRED_KG: ["100kg", "už 100 kg", "za 100 kg"],
    Basis.TONNE: ["t", "ton", "tona", "už toną", "za tonę"],
    Basis.FLAT_BY_WEIGHT: ["weight", "svoris", "waga"],
    Basis.PALLET: ["pallets", "padėklas", "paletė", "paleta", "už padėklą", "za paletę"],
    Basis.FULL_LOAD: ["ftl", "truck", "pilnas krovinys", "całopojazdowy"],
}


@register
class CardImporter(ContractFile):
    key = "freight-card"
    title = _("Freight rate card")
    description = _(
        "One row for each break of a lane. A lane's rows that apply from a later day replace all "
        "its earlier ones from that day. Stored orders keep their base prices."
    )
    changes_money = True
    target_model = Contract
    columns = [
        *places(required=True),
        ChoiceColumn(
            "basis",
            _("Charged"),
            aliases=["unit", "per", "vienetas", "jednostka"],
            choices=BASES,
            spellings={word: basis.value for basis, words in _SPELLINGS.items() for word in words},
            example="100-kg",
        ),
        NumberColumn(
            "from_quantity",
            _("From kg or pallets"),
            aliases=[
                *("break", "from quantity", "from kg", "from pallets", "weight from"),
                *("nuo kiekio", "nuo kg", "svoris nuo", "próg", "od ilości", "od kg", "waga od"),
            ],
            places=3,
            minimum=0,
            maximum=MOST_KG,
            required=False,
            example="500",
            help=_("Where the break starts. It runs up to the next one."),
        ),
        NumberColumn(
            "rate",
            _("Rate"),
            aliases=[
                *("starting rate", "pradinis įkainis", "stawka początkowa"),
                *("price", "įkainis", "kaina", "stawka", "cena"),
            ],
            minimum=0,
            maximum=MOST_MONEY,
            example="21.40",
        ),
        NumberColumn(
            "minimum",
            _("Minimum charge"),
            aliases=["min", "minimalus mokestis", "opłata minimalna"],
            places=2,
            minimum=0,
            maximum=MOST_MONEY,
            required=False,
            example="120.00",
        ),
        DayColumn(
            "starts_on",
            _("Applies from"),
            aliases=["valid from", "galioja nuo", "obowiązuje od"],
            required=False,
            help=_("Left empty, the day the contract was concluded."),
        ),
        CURRENCY,
    ]

    def start(self) -> None:
        self.writer = CardWriter(self.target)

    def apply(self, rows: list[Row]) -> None:
        for row in rows:
            if self.is_in_currency(row, self.target):
                with self.checking(row):
                    self.writer.put(**{name: row[name] for name in (*FIELDS, "rate")})

    def finish(self) -> None:
        self.writer.save(self.by)
        counts = self.writer.counts
        self.added, self.updated = counts["added"], counts["updated"]
        self.already_there = counts["already_there"]

    def result_url(self) -> str:
        return reverse("freight:card", args=[self.target.pk])
