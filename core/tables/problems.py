"""What is wrong with a file, and what has to be asked about it."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


class BadCell(ValueError):
    """One value cannot be read. Its text is the sentence to show."""


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    row: int | None = None  # as a spreadsheet numbers it
    column: str = ""  # the heading in the file
    sheet: str = ""

    def __str__(self) -> str:
        places = [
            _("sheet “%(name)s”") % {"name": self.sheet} if self.sheet else "",
            _("row %(number)s") % {"number": self.row} if self.row else "",
            _("column “%(name)s”") % {"name": self.column} if self.column else "",
        ]
        place = ", ".join(filter(None, places))
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


@dataclass(frozen=True, slots=True)
class Question:
    """Answered by `answers[key] = value`, where `choices` maps each value to its label."""

    key: str
    text: str
    choices: dict[str, str]

    def __str__(self) -> str:
        options = "; ".join(f"{self.key}={value} ({text})" for value, text in self.choices.items())
        return _("%(question)s Answer with one of: %(options)s.") % {
            "question": self.text,
            "options": options,
        }


class TableError(ValidationError):
    """The file is refused. Takes one sentence, one problem or several."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__([str(problem) for problem in self.problems])


class NeedsAnswers(TableError):
    """The file can be read in more than one way."""

    def __init__(self, questions: Iterable[Question]) -> None:
        self.questions = list(questions)
        super().__init__(Problem(str(question)) for question in self.questions)
