from freight.services.cards import delete_card_line, set_card_line
from freight.services.factors import enter_factor, enter_fuel_rate, publish_factor, publish_ready
from freight.services.invoices import check_again, delete_invoice
from freight.services.orders import change_order, delete_order, record_order
from freight.services.schemes import (
    change_scheme,
    create_scheme,
    delete_scheme,
    delete_terms,
    revise_scheme,
    set_fuel_terms,
    set_terms,
)
from freight.services.tariffs import remove_tariff, set_tariff

__all__ = [
    "change_order",
    "change_scheme",
    "check_again",
    "create_scheme",
    "delete_card_line",
    "delete_invoice",
    "delete_order",
    "delete_scheme",
    "delete_terms",
    "enter_factor",
    "enter_fuel_rate",
    "publish_factor",
    "publish_ready",
    "record_order",
    "remove_tariff",
    "revise_scheme",
    "set_card_line",
    "set_fuel_terms",
    "set_tariff",
    "set_terms",
]
