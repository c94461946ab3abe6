from typing import Unpack

from django.db import transaction

from contracts.models import Party
from contracts.services import rows
from contracts.services.fields import PartyFields
from core import events
from core.models import User


@transaction.atomic
def create_party(*, by: User, **fields: Unpack[PartyFields]) -> Party:
    rows.authorise(by)
    party = rows.saved(Party(organisation_id=by.organisation_id, **fields))
    events.record(party, "core.added", by=by, name=party.name)
    return party


@transaction.atomic
def change_party(*, party: Party, by: User, **fields: Unpack[PartyFields]) -> Party:
    rows.authorise(by, party)
    party = rows.locked(party)
    events.record_change(party, party, rows.update(party, fields), by=by)
    return party


@transaction.atomic
def delete_party(*, party: Party, by: User) -> None:
    rows.authorise(by, party)
    events.record(party, "core.deleted", by=by, name=party.name)
    rows.delete(rows.locked(party))
