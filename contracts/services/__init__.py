from contracts.services.acceptances import delete_acceptance, record_acceptance
from contracts.services.amendments import (
    apply_amendment,
    reverse_amendment,
    role_to_type_in_amendment,
)
from contracts.services.approval import role_to_change_prices
from contracts.services.attachments import attach_file, remove_attachment
from contracts.services.contracts import (
    change_contract,
    create_contract,
    delete_contract,
    lock_contract,
)
from contracts.services.orders import change_order, delete_order, record_order
from contracts.services.parties import change_party, create_party, delete_party
from contracts.services.rates import add_item, change_item, delete_item, delete_rate, set_rate

__all__ = [
    "add_item",
    "apply_amendment",
    "attach_file",
    "change_contract",
    "change_item",
    "change_order",
    "change_party",
    "create_contract",
    "create_party",
    "delete_acceptance",
    "delete_contract",
    "delete_item",
    "delete_order",
    "delete_party",
    "delete_rate",
    "lock_contract",
    "record_acceptance",
    "record_order",
    "remove_attachment",
    "reverse_amendment",
    "role_to_change_prices",
    "role_to_type_in_amendment",
    "set_rate",
]
