from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, RateItem
from core.forms import validate_day
from core.models import Owned
from freight.models.limits import MOST_KG, PLACE_LENGTH, between
from freight.models.scheme import Scheme
from freight.rules.card import Basis
from freight.rules.limits import MOST_MONEY

BASES = [
    (Basis.KG.value, _("per kg")),
    (Basis.HUNDRED_KG.value, _("per 100 kg")),
    (Basis.TONNE.value, _("per tonne")),
    (Basis.FLAT_BY_WEIGHT.value, _("flat, by weight")),
    (Basis.PALLET.value, _("per pallet")),
    (Basis.FLAT_BY_PALLETS.value, _("flat, by pallets")),
    (Basis.FULL_LOAD.value, _("full load")),
]


class Tariff(Owned):
    """Makes a contract a freight contract, whose prices follow a scheme."""

    contract = models.OneToOneField(
        Contract, models.CASCADE, related_name="tariff", verbose_name=_("contract")
    )
    scheme = models.ForeignKey(
        Scheme, models.PROTECT, related_name="tariffs", verbose_name=_("freight scheme")
    )

    class Meta:
        verbose_name = _("freight contract")
        verbose_name_plural = _("freight contracts")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.contract)

    def get_absolute_url(self) -> str:
        return self.contract.get_absolute_url()


class CardLine(Owned):
    """One break of a lane. The lines that start on one day replace all of the lane's earlier ones.

    Its rate is that of `item` in the contract's rate table, so amendments reach it.
    """

    contract = models.ForeignKey(
        Contract, models.CASCADE, related_name="card_lines", verbose_name=_("contract")
    )
    item = models.ForeignKey(RateItem, models.CASCADE, related_name="+", verbose_name=_("item"))
    origin = models.CharField(_("origin"), max_length=PLACE_LENGTH)
    destination = models.CharField(_("destination"), max_length=PLACE_LENGTH)
    lane = models.TextField(editable=False)  # the two places, as they are matched
    basis = models.CharField(_("charged"), max_length=20, choices=BASES)
    from_quantity = models.DecimalField(
        _("from kg or pallets"),
        max_digits=10,
        decimal_places=3,
        default=Decimal(0),
        validators=between(0, MOST_KG),
    )
    minimum = models.DecimalField(
        _("minimum charge"),
        max_digits=11,
        decimal_places=2,
        null=True,
        blank=True,
        validators=between(0, MOST_MONEY),
    )
    starts_on = models.DateField(_("applies from"), validators=[validate_day])

    rate: Decimal | None  # set by `selectors.cards.card_lines`

    class Meta:
        verbose_name = _("rate card line")
        verbose_name_plural = _("rate card lines")
        ordering = ["lane", "-starts_on", "basis", "from_quantity"]
        indexes = [models.Index(fields=["contract", "lane"])]
        constraints = [
            models.UniqueConstraint(fields=["item", "starts_on"], name="one_card_line_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.origin} – {self.destination}, {self.get_basis_display()}"
