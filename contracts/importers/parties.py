from collections import defaultdict
from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contracts import services
from contracts.importers.base import Rows, differences, filled
from contracts.models import Party
from core import events
from core.imports.importer import Importer
from core.models import Event, User
from core.tables import Row


class PartyFinder:
    """Knows a party by its company code, and failing that by its name in any case."""

    def __init__(self, by: User) -> None:
        self.by = by
        self._stored = Party.objects.filter(organisation=by.organisation_id)
        # SQLite cannot compare Lithuanian letters without their case, so names are matched here.
        self._ids: dict[str, list[int]] = defaultdict(list)
        for pk, name in self._stored.order_by().values_list("pk", "name").iterator():
            self._ids[name.casefold()].append(pk)

    def load(self, names: Collection[str], codes: Collection[str]) -> None:
        """Begin a batch that may ask for these."""
        ids = {pk for name in names for pk in self._ids.get(name.casefold(), ())}
        coded = self._stored.exclude(company_code="").filter(company_code__in=set(codes))
        self._by_name: dict[str, list[Party]] = defaultdict(list)
        self._by_code: dict[str, Party] = {}
        self._new: list[Party] = []
        for party in {*Party.objects.in_bulk(ids).values(), *coded.order_by()}:
            self._remember(party)

    def _remember(self, party: Party) -> None:
        self._by_name[party.name.casefold()].append(party)
        if party.company_code:
            self._by_code[party.company_code] = party

    def find(self, name: str, code: str, column: str) -> Party | None:
        """A namesake that has no code is given this one."""
        if code in self._by_code:
            return self._by_code[code]
        namesakes = [p for p in self._by_name[name.casefold()] if not (code and p.company_code)]
        if len(namesakes) > 1:
            text = _("Several parties have this name. Type the company code.")
            raise ValidationError({column: text})
        if namesakes and code:
            party = self._by_code[code] = namesakes[0]
            if party.pk:
                services.change_party(party=party, company_code=code, by=self.by)
            party.company_code = code
        return namesakes[0] if namesakes else None

    def add(self, **fields: str) -> Party:
        party = Party(organisation_id=self.by.organisation_id, **fields)
        party.clean_fields(exclude=["organisation"])
        self._remember(party)
        self._new.append(party)
        return party

    def save_new(self) -> None:
        new = Party.objects.bulk_create(self._new)
        Event.objects.bulk_create(
            events.entry(party, "core.added", by=self.by, name=party.name) for party in new
        )
        for party in new:
            self._ids[party.name.casefold()].append(party.pk)


class PartyRows(Rows):
    def __init__(self, importer: Importer) -> None:
        super().__init__(importer)
        self._parties = PartyFinder(self.by)

    def save(self, rows: list[Row]) -> None:
        self._parties.load([row["name"] for row in rows], [row["company_code"] for row in rows])
        for row in rows:
            if self.is_first(row, row["company_code"] or row["name"].casefold(), "name"):
                with self.importer.checking(row):
                    self._take(row)
        self._parties.save_new()

    def _take(self, row: Row) -> None:
        fields = filled(row, row.values)
        party = self._parties.find(row["name"], row["company_code"], "name")
        if party is None:
            self._parties.add(**fields)
            self.importer.added += 1
        elif not (changes := differences(party, fields)):
            self.importer.already_there += 1
        elif party.pk:
            services.change_party(party=party, by=self.by, **changes)
            self.importer.updated += 1
        else:
            text = _("An earlier row has this name too. Give both their company codes.")
            raise ValidationError({"name": text})
