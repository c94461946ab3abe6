"""What the kinds of collateral, risks and deadlines are called on a page."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from lending.models.labels import Labels
from lending.rules.collateral import Asset, Basis
from lending.rules.deadlines import Duty, Remedy
from lending.rules.insurance import Insured, Risk

ASSETS: Labels = {
    Asset.REAL_ESTATE.value: _("Building or premises"),
    Asset.INVENTORY.value: pgettext_lazy("goods in stock", "Inventory"),
    Asset.EQUIPMENT.value: _("Equipment"),
    Asset.VEHICLE.value: _("Motor vehicle"),
    Asset.NEW_VEHICLE.value: _("New motor vehicle"),
    Asset.MOVABLE.value: _("Other movable property"),
    Asset.LAND.value: _("Land"),
    Asset.RIGHTS.value: _("Property rights or claims"),
    Asset.SECURITIES.value: _("Securities"),
    Asset.FUNDS.value: _("Funds or deposits"),
    Asset.TRADEMARK.value: _("Trademark"),
}

BASES: Labels = {
    Basis.MARKET.value: _("market value"),
    Basis.REPLACEMENT.value: _("replacement value"),
    Basis.BOOK.value: _("book value"),
    Basis.ACQUISITION.value: _("acquisition value"),
}

RISKS: Labels = {
    Risk.FIRE.value: _("fire"),
    Risk.WATER.value: _("water"),
    Risk.GLASS.value: _("glass breaking"),
    Risk.THIRD_PARTIES.value: _("unlawful acts of third parties"),
    Risk.NATURE.value: _("natural disasters"),
}

INSURED: Labels = {
    Insured.EXEMPT.value: _("Needs no insurance"),
    Insured.INSURED.value: _("Insured as required"),
    Insured.UNINSURED.value: _("Not insured"),
    Insured.UNDERINSURED.value: _("Underinsured"),
    Insured.UNKNOWN.value: _("The value to insure is missing"),
}

DUTIES: Labels = {
    Duty.PAYOUT.value: _("Payout after a complete order"),
    Duty.VALUATION.value: _("Valuation report"),
    Duty.REVALUATION.value: _("Six-monthly valuation report"),
    Duty.PLEDGE.value: _("Pledge of new related property"),
    Duty.ADDITIONAL_SECURITY.value: _("Additional security"),
    Duty.INSURANCE.value: _("Full insurance"),
    Duty.POLICY_COPY.value: _("Copy of a new or amended policy"),
    Duty.ORIGINALS.value: _("Originals of the insurance contracts"),
    Duty.PREMIUM.value: _("Insurance premium"),
    Duty.PREMIUM_PROOF.value: _("Proof of a premium's payment"),
    Duty.RENEWAL.value: _("Renewed policy"),
    Duty.EVENT_NOTICE.value: _("Notice of an insured event"),
    Duty.RELEASE.value: _("Release of collateral"),
    Duty.HIGHER_COSTS.value: _("Compensation of higher costs"),
    Duty.OTHER.value: _("Other obligation"),
}

REMEDIES: Labels = {
    Remedy.PENALTY.value: _("Record the penalty"),
    Remedy.VALUATION.value: _("Record a valuation at the customer's cost"),
    Remedy.INSURANCE.value: _("Record insurance at the customer's cost"),
    Remedy.PREMIUM.value: _("Record the premium paid by the bank"),
    Remedy.DEFAULT_INTEREST.value: _("Record the customer's claim for default interest"),
}
