"""Finding log entries."""

import re
from collections import defaultdict
from collections.abc import Iterator

from django.apps import apps
from django.db.models import Case, CharField, Model, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from core.changes.showing import label_of
from core.changes.tracking import TRACKED
from core.changes.words import account_mark, field_mark, row_mark
from core.lists import search
from core.models import Event, Organisation, Owned, User
from core.sentences import SENTENCES, Sentence

_ACCOUNTS = [Organisation._meta.label_lower, User._meta.label_lower]
_NAMING_FIELDS = ("number", "reference", "name", "subject_name")
_TYPED_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)+")
_MOST_WORDS = 10
_LONGEST_LABEL = 40


def readable(entries: QuerySet[Event], user: User) -> QuerySet[Event]:
    """Entries on accounts and settings are for administrators, their author and the account."""
    entries = entries.filter(organisation=user.organisation_id)
    if user.is_administrator:
        return entries
    own = Q(by=user) | Q(marks__contains=account_mark(user.pk))
    own |= Q(subject_type=User._meta.label_lower, subject_id=user.pk)
    return entries.filter(~Q(subject_type__in=_ACCOUNTS) | own)


def record_types() -> dict[str, type[Model]]:
    """The kinds of record that entries are about."""
    paged = (model for model in apps.get_models() if hasattr(model, "get_absolute_url"))
    owned = [model for model in paged if issubclass(model, Owned) and not model._meta.proxy]
    return {model._meta.label_lower: model for model in (*TRACKED, *owned)}


def _named_subjects() -> Iterator[tuple[str, QuerySet[Model], str]]:
    """For each kind of subject that has one, the field that names it."""
    subjects = {about.subject_model for about in TRACKED.values()}
    for label, model in record_types().items():
        fields = {field.name for field in model._meta.fields}
        name = next((name for name in _NAMING_FIELDS if name in fields), None)
        if name and (model in subjects or model not in TRACKED):
            yield label, model._base_manager.order_by(), name


def _own(rows: QuerySet[Model], organisation: object) -> QuerySet[Model]:
    if rows.model is Organisation:
        return rows.filter(pk=organisation)
    return rows.filter(Q(organisation=organisation) | Q(organisation=None))


def with_record_names(entries: QuerySet[Event]) -> QuerySet[Event]:
    """Adds `record_name`: what the subject is called today, or null if it has gone."""
    names = []
    for label, rows, name in _named_subjects():
        same = _own(rows, OuterRef("organisation")).filter(pk=OuterRef("subject_id"))
        names.append(
            When(subject_type=label, then=Subquery(same.values(text=Cast(name, CharField()))))
        )
    return entries.annotate(record_name=Case(*names, output_field=CharField()))


def about(entries: QuerySet[Event], label: str, pk: int | None = None) -> QuerySet[Event]:
    """The entries on that record, or on any of its kind, and those that changed it."""
    subject = Q(subject_type=label) & (Q() if pk is None else Q(subject_id=pk))
    mark = row_mark(label, "")[:-1] if pk is None else row_mark(label, pk)
    found = subject | Q(marks__contains=mark)
    if label == User._meta.label_lower and pk is not None:
        found |= Q(marks__contains=account_mark(pk))
    return entries.filter(found)


def _without_values(template: Sentence) -> str:
    # Zeros, since a plural sentence needs a number to choose its form by.
    zeros: dict[str, int] = defaultdict(int)
    try:
        return str(template(zeros) if callable(template) else template % zeros)
    except (LookupError, TypeError, ValueError, AttributeError):
        return ""  # a function that needs real values; its entries are found by those


class _Vocabulary:
    """The words that the reader sees but that no entry stores, and the entries they stand for."""

    def __init__(self) -> None:
        self.sentences = {code: _without_values(template) for code, template in SENTENCES.items()}
        self.sentences["core.changed"] = _without_values(_("Changed %(name)s: %(fields)s."))
        # A sentence that takes no value may be a label, which an entry holds by its code.
        self.parts = [
            (text, Q(words__contains=code.casefold()))
            for code, text in self.sentences.items()
            if "0" not in text and len(text) < _LONGEST_LABEL
        ]
        for model, kept in TRACKED.items():
            label = model._meta.label_lower
            for field in kept.fields:
                marked = Q(marks__contains=field_mark(label, field.name))
                self.parts.append((label_of(label, field.name), marked))
                self.parts += [
                    (str(text), marked & Q(words__contains=str(value).casefold()))
                    for value, text in field.flatchoices
                ]

    def meaning(self, word: str) -> Q:
        begins = re.compile(rf"\b{re.escape(word)}", re.IGNORECASE).search
        codes = [code for code, text in self.sentences.items() if begins(text)]
        found = Q(code__in=codes)
        for text, condition in self.parts:
            if begins(text):
                found |= condition
        return found


def matching(entries: QuerySet[Event], text: str, user: User) -> QuerySet[Event]:
    """The entries that hold every word: in a value, the sentence, the author or the record."""
    vocabulary, people = _Vocabulary(), User.objects.filter(organisation=user.organisation_id)
    for word in text.split()[:_MOST_WORDS]:
        found = Q(words__contains=word.casefold())
        if _TYPED_NUMBER.fullmatch(word):
            found |= Q(words__contains=word.replace(",", "."))
            found |= Q(words__contains=word.replace(",", ""))
        if word.isalpha() and len(word) > 2:
            found |= vocabulary.meaning(word)
        found |= Q(by__in=search(people, ["username", "first_name", "last_name"], word))
        for label, rows, name in _named_subjects():
            if label not in _ACCOUNTS:
                named = search(_own(rows, user.organisation_id), [name], word)
                found |= Q(subject_type=label, subject_id__in=named.values("pk"))
        entries = entries.filter(found)
    return entries
