"""One way to report a refusal, whether a rule, a model or a service raised it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.forms import BaseForm

from core.sentences import refusal
from core.steps import Forbidden

REFUSALS = (Forbidden, ValidationError)


def messages_by_field(error: Forbidden | ValidationError) -> dict[str, list[str]]:
    if isinstance(error, Forbidden):
        return {error.field or NON_FIELD_ERRORS: [refusal(error)]}
    if hasattr(error, "error_dict"):
        return error.message_dict
    return {NON_FIELD_ERRORS: error.messages}


def message(error: Forbidden | ValidationError) -> str:
    return " ".join(text for texts in messages_by_field(error).values() for text in texts)


@contextmanager
def shown_on(form: BaseForm) -> Iterator[None]:
    """Put a refusal beside its field, and carry on after the block."""
    try:
        yield
    except REFUSALS as error:
        for field, texts in messages_by_field(error).items():
            form.add_error(field if field in form.fields else None, ValidationError(texts))
