"""Where a usual wording comes from, and how far it can be trusted."""

from core.terms import Choice, gettext_noop


class Country(Choice):
    LITHUANIA = "lt", gettext_noop("Lithuanian contracts")
    POLAND = "pl", gettext_noop("Polish contracts")
    ANY = "any", gettext_noop("Contracts from anywhere")


class Footing(Choice):
    TEXT = "text", gettext_noop("Rests on the clause's official text.")
    DESCRIPTION = (
        "description",
        gettext_noop("Rests on a description, not on the official text. Check it against yours."),
    )
    PATTERN = "pattern", gettext_noop("A common pattern, with no official text.")
