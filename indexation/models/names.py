"""How documents name a contract and its parties. Signing copies it, so later edits never show."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from contracts.models import Contract, Party, Side
from core.money import trimmed


@dataclass(frozen=True)
class NamedParty:
    side: str
    name: str
    company_code: str
    vat_number: str
    address: str
    signatory: str

    @classmethod
    def of(cls, side: Side, party: Party) -> "NamedParty":
        return cls(side.value, *(getattr(party, field.name) for field in fields(cls)[1:]))


@dataclass(frozen=True)
class Names:
    number: str
    title: str
    buyer: NamedParty
    seller: NamedParty
    vat_percent: str = ""  # as text, which is how it is copied

    @classmethod
    def of(cls, contract: Contract) -> "Names":
        buyer = NamedParty.of(Side.BUYER, contract.buyer)
        seller = NamedParty.of(Side.SELLER, contract.seller)
        vat = f"{trimmed(contract.vat_percent):f}" if contract.vat_percent else ""
        return cls(contract.number, contract.title, buyer, seller, vat)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Names":
        parties = NamedParty(**data["buyer"]), NamedParty(**data["seller"])
        return cls(data["number"], data["title"], *parties, data.get("vat_percent", ""))
