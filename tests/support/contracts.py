"""Builders that go through the services. Days and numbers may be given as text."""

from datetime import date
from decimal import Decimal

from contracts import services
from contracts.models import Contract, Party


def _typed(fields):
    def read(name, value):
        if isinstance(value, str) and name.endswith("_on"):
            return date.fromisoformat(value)
        if isinstance(value, str) and name.endswith(("value", "_percent")):
            return Decimal(value)
        return value

    return {name: read(name, value) for name, value in fields.items()}


def make_party(by, name=None, **fields):
    name = name or f"Made-up company {Party.objects.count() + 1}"
    return services.create_party(name=name, by=by, **fields)


def make_contract(by, rates=None, **fields):
    """`rates` maps item codes to amounts; by default there is one item, `A`, at 100.00."""
    fields.setdefault("number", f"C-{Contract.objects.count() + 1}")
    fields.setdefault("concluded_on", "2021-06-14")
    for side in ("buyer", "seller"):
        fields[side] = fields.get(side) or make_party(by)
    contract = services.create_contract(by=by, **_typed(fields))
    for code, amount in ({"A": "100.00"} if rates is None else rates).items():
        services.add_item(
            contract=contract,
            code=code,
            name=f"Item {code}",
            unit="h",
            amount=Decimal(amount),
            by=by,
        )
    contract.refresh_from_db()
    return contract


def make_order(by, contract, ordered_on, code="A", quantity="1", **fields):
    return services.record_order(
        item=contract.items.get(code=code),
        quantity=Decimal(quantity),
        by=by,
        **_typed(fields | {"ordered_on": ordered_on}),
    )


def amend(by, contract, signed_on, rates, **fields):
    """An amendment that applies from the day of signing, unless `effective_on` says otherwise."""
    ids = dict(contract.items.values_list("code", "pk"))
    return services.apply_amendment(
        contract=contract,
        rates={ids[code]: Decimal(amount) for code, amount in rates.items()},
        by=by,
        **_typed({"signed_on": signed_on, "effective_on": signed_on} | fields),
    )


def make_line(by, contract, code, amount, quantity=None, **fields):
    """A line of an estimate: a lump sum, unless it has a quantity."""
    return services.add_item(
        contract=contract,
        code=code,
        name=f"Line {code}",
        amount=Decimal(amount),
        quantity=quantity and Decimal(quantity),
        is_lump_sum=quantity is None,
        by=by,
        **_typed(fields),
    )


def accept(by, contract, accepted_on, amount=None, code=None, quantity=None, **fields):
    return services.record_acceptance(
        contract=contract,
        accepted_on=date.fromisoformat(accepted_on),
        item=code and contract.items.get(code=code),
        amount=amount and Decimal(amount),
        quantity=quantity and Decimal(quantity),
        by=by,
        **fields,
    )
