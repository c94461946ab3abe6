"""A small importer of the tests' own: each row becomes a user."""

from core.imports.importer import Importer
from core.models import User
from core.tables import DayColumn, NumberColumn, TextColumn


class PeopleImporter(Importer):
    key = "people"
    title = "People"
    columns = [
        TextColumn("username", "Login", example="clerk", help="Unique."),
        NumberColumn("share", "Share", places=3, example="12.5"),
        DayColumn("from", "From", required=False, example="2024-03-31"),
    ]
    batch_size = 2

    def apply(self, rows):
        names = [row["username"] for row in rows]
        known = dict(User.objects.filter(username__in=names).values_list("username", "last_name"))
        new = []
        for row in rows:
            name, share = row["username"], str(row["share"])
            if name not in known:
                known[name] = share
                new.append(User(username=name, last_name=share, organisation=self.organisation))
            elif known[name] == share:
                self.already_there += 1
            else:
                self.refuse(row, "This login has another share.", "share")
        self.added += len(User.objects.bulk_create(new))


def imported():
    return dict(User.objects.exclude(last_name="").values_list("username", "last_name"))
