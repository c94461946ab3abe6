from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from core.codec import restore
from core.dates import Month
from core.steps import Step
from core.terms import Choice, Term, gettext_noop
from freight.rules.adjustments.base import Adjustment, Mistake, Source
from freight.rules.fuel import METHODS, BandTable, FuelTerms, NoFuel
from freight.rules.limits import MOST_BANDS, MOST_MONEY

if TYPE_CHECKING:
    MethodKey = str
else:
    MethodKey = Choice("MethodKey", {key.upper(): (key, one.label) for key, one in METHODS.items()})
_NO_FUEL = MethodKey(NoFuel.key)


def _diesel_price(label: str) -> Term:
    return Term(label, least=Decimal("0.0001"), most=MOST_MONEY, digits=13, places=4)


@dataclass(frozen=True, kw_only=True)
class FuelAdjustment(Adjustment):
    """A percentage for each month of orders, entered or following diesel (clause 8)."""

    fuel_method: Annotated[MethodKey, Term(gettext_noop("fuel adjustment"))] = _NO_FUEL
    fuel_from_month: Annotated[Month | None, Term(gettext_noop("for orders from"))] = None
    fuel_lag_months: Annotated[
        int,
        Term(
            gettext_noop("lag in months"),
            help=gettext_noop("With 1, March's orders follow February's diesel."),
            least=0,
            most=12,
        ),
    ] = 1
    fuel_base_price: Annotated[
        Decimal | None, _diesel_price(gettext_noop("base price of diesel"))
    ] = None
    fuel_step: Annotated[Decimal | None, _diesel_price(gettext_noop("size of a step"))] = None
    fuel_percent: Annotated[
        Decimal | None,
        Term(
            gettext_noop("percent for a step, or fuel's share of costs"),
            least=0,
            most=100,
            digits=7,
            places=4,
        ),
    ] = None
    fuel_bands: BandTable = ()
    fuel_never_negative: Annotated[
        bool, Term(gettext_noop("the fuel adjustment is never below zero"))
    ] = False

    key = "fuel"
    percent_field = "fuel_percent"
    amount_field = "fuel_adjustment"
    source = Source(
        model="FuelRate",
        field="fuel_rate",
        label=gettext_noop("fuel percentage"),
        waiting_state="waits-for-fuel",
        waiting_label=gettext_noop("Waits for fuel"),
        work_out="freight.services.working_out.work_out_fuel",
        row_route="freight:fuel_rate",
        list_route="freight:fuel_rates",
    )
    clause = "8"
    has_own_form = True

    label = gettext_noop("fuel adjustment")
    short_label = gettext_noop("Fuel")
    percent_label = gettext_noop("fuel, %")
    part_of_price = gettext_noop("%(amount)s for fuel")
    sentences: ClassVar[Mapping[str, str]] = {
        "freight.fuel-adjustment": gettext_noop(
            "Fuel adjustment, taken on the base price alone: %(base_price)s × %(percent)s = "
            "%(amount)s %(currency)s."
        ),
        "freight.waits-for-fuel": gettext_noop(
            "The fuel percentage of %(month)s is not known yet, so there is no price."
        ),
        "freight.cause.compounded": gettext_noop(
            "Fuel and currency were compounded. Each is taken on the base price alone."
        ),
        "freight.cause.fuel-left-out": gettext_noop(
            "The fuel adjustment of %(percent)s was left out."
        ),
        "freight.cause.wrong-fuel-month": gettext_noop(
            "The wrong month's fuel percentage was used: %(percent)s, of %(month)s."
        ),
    }

    @classmethod
    def setting_names(cls) -> tuple[str, ...]:
        method, since, *others = super().setting_names()
        return method, since, "diesel", *others

    @classmethod
    def faults(cls, settings: Mapping[str, Any]) -> dict[str, str]:
        needs = METHODS.get(settings["fuel_method"], NoFuel).needs
        found = {
            name: gettext_noop("This kind of fuel adjustment needs it.")
            for name in needs
            if settings[name] is None
        }
        bands = restore(BandTable, settings["fuel_bands"])
        if len(bands) > MOST_BANDS:
            found["fuel_bands"] = gettext_noop("There are too many bands.")
        elif len(dict(bands)) < len(bands):
            found["fuel_bands"] = gettext_noop("Two bands start at the same price.")
        return found

    def is_in_force_on(self, day: date) -> bool:
        since = self.fuel_from_month
        return self.fuel_method != NoFuel.key and (since is None or day >= since.first_day)

    @property
    def diesel_terms(self) -> FuelTerms | None:
        """None where the percentage does not follow diesel."""
        if (formula := METHODS[self.fuel_method].formula(vars(self))) is None:
            return None
        return FuelTerms(formula, self.fuel_lag_months, self.fuel_never_negative)

    @classmethod
    def explain(cls, mistake: Mistake, percent: Decimal, month: Month | None) -> Step | None:
        match mistake:
            case Mistake.COMPOUNDED:
                return Step("freight.cause.compounded", clause=cls.clause)
            case Mistake.LEFT_OUT:
                return Step("freight.cause.fuel-left-out", {"percent": percent}, cls.clause)
            case Mistake.OTHER_MONTH:
                return Step("freight.cause.wrong-fuel-month", {"month": month, "percent": percent})
        return None
