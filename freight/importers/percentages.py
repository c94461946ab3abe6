"""Files that go into a scheme: published factors, fuel percentages and fuel bands."""

from decimal import Decimal

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.access import scoped
from core.forms import ScopedForm
from core.imports.importer import Importer, register
from core.models import User
from core.tables import CurrencyColumn, MonthColumn, NumberColumn, PercentColumn, Row
from core.term_fields.columns import column
from freight import services
from freight.models import FuelMethod, Scheme, Side
from freight.rules.factor import FIGURE_TERMS
from freight.rules.limits import MOST_MONEY
from freight.services.factors import open_for_entering, open_for_fuel
from freight.services.freezing import FIGURES, freeze_fuel, store_entered_factor
from freight.services.refreshing import follow_up
from freight.wording.adjustments import heading

_MONTH = ["month", "period", "mėnuo", "laikotarpis", "miesiąc", "okres"]
_FUEL = PercentColumn(
    "percent",
    _("Fuel, %"),
    aliases=["fuel", "surcharge", "baf", "kuras", "kuro priemoka", "paliwo", "korekta paliwowa"],
    places=4,
    minimum=-100,
    example="13.7",
)


_EXAMPLES = {
    "caf_percent": "-9.65",
    "base_rate": "3.82",
    "monthly_rate": "4.3702",
    "cost_share_percent": "67",
}


class _SchemeFile(Importer):
    changes_money = True
    target_model = Scheme
    by: User

    def count(self, is_new: bool) -> None:
        self.added += is_new
        self.already_there += not is_new

    def finish(self) -> None:
        follow_up(self.target)


class FactorOptions(ScopedForm):
    by_orders = forms.BooleanField(
        label=_("The file's months are those of the orders, not of the exchange rates"),
        required=False,
    )


@register
class FactorImporter(_SchemeFile):
    key = "freight-factors"
    title = _("Published currency factors")
    description = _("The factors that the carrier published. Once stored, they are frozen.")
    options_form = FactorOptions
    columns = [
        MonthColumn("month", _("Month of the rates"), aliases=_MONTH, example="2024-02"),
        CurrencyColumn("currency", _("Currency"), aliases=["valiuta", "waluta"], example="EUR"),
        *(
            column(one, label=heading(one.term.label), example=_EXAMPLES[name])
            for name, one in FIGURE_TERMS.items()
        ),
    ]

    @classmethod
    def targets(cls, user: User) -> QuerySet[Scheme]:
        schemes = scoped(Scheme.objects.all(), user)
        return schemes if user.is_approver else schemes.filter(side=Side.SHIPPER)

    def start(self) -> None:
        self.target = open_for_entering(self.target, self.by)

    def apply(self, rows: list[Row]) -> None:
        for row in rows:
            month = row["month"] - bool(self.options.get("by_orders"))
            figures = {name: row[name] for name in FIGURES}
            with self.checking(row):
                stored = store_entered_factor(
                    self.target, row["currency"], month, figures, self.by, ""
                )
                self.count(stored[1])


@register
class FuelImporter(_SchemeFile):
    key = "freight-fuel"
    title = _("Fuel percentages")
    columns = [
        MonthColumn("month", _("Month of the orders"), aliases=_MONTH, example="2024-03"),
        _FUEL,
    ]

    @classmethod
    def targets(cls, user: User) -> QuerySet[Scheme]:
        return scoped(Scheme.objects.exclude(fuel_method=FuelMethod.NONE), user)

    def start(self) -> None:
        self.target = open_for_fuel(self.target, self.by)

    def apply(self, rows: list[Row]) -> None:
        for row in rows:
            with self.checking(row):
                month = row["month"].first_day
                self.count(freeze_fuel(self.target, month, row["percent"], by=self.by)[1])


@register
class BandImporter(_SchemeFile):
    key = "freight-bands"
    title = _("Fuel bands")
    description = _("It replaces the scheme's table. Each band runs up to the next one.")
    columns = [
        NumberColumn(
            "from_price",
            _("Diesel from"),
            aliases=["from", "price from", "nuo", "kaina nuo", "od", "cena od"],
            places=4,
            minimum=0,
            maximum=MOST_MONEY,
            example="2800",
        ),
        _FUEL,
    ]

    @classmethod
    def targets(cls, user: User) -> QuerySet[Scheme]:
        return scoped(Scheme.objects.filter(fuel_method=FuelMethod.BANDS), user)

    def start(self) -> None:
        self.target = open_for_fuel(self.target, self.by)
        self.bands: dict[Decimal, Decimal] = {}

    def apply(self, rows: list[Row]) -> None:
        stored = set(self.target.bands)
        for row in rows:
            if self.bands.setdefault(row["from_price"], row["percent"]) != row["percent"]:
                self.refuse(row, gettext("Two bands start at the same price."), "from_price")
            self.count((row["from_price"], row["percent"]) not in stored)

    def finish(self) -> None:
        services.set_fuel_terms(scheme=self.target, fuel_bands=self.bands.items(), by=self.by)
