"""The columns that a table is expected to have, and how each reads its cells."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import display
from core.dates import EARLIEST_DAY, LATEST_DAY, Month
from core.money import trimmed
from core.numbers import readings
from core.tables.cells import Broken, Cell, Percentage, cell_text, folded, quoted
from core.tables.days import ORDERS, day_readings, month_readings
from core.tables.problems import BadCell

_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "zł": "PLN", "zl": "PLN", "euro": "EUR", "eurai": "EUR"}
_SIGN = r"(?:[€$£]|(?i:z[łl]|eur|pln|usd|gbp|chf)\.?)"
_AMOUNT = re.compile(rf"([+−-]?) ?(?:{_SIGN} ?)?(.*?) ?(?:{_SIGN})?")
_DOLLARS = ("USD", "AUD", "CAD", "HKD", "NZD", "SGD")
_EXPONENT = re.compile(r"[+-]?[0-9]([.,][0-9]{1,20})?[eE][+-]?[0-9]{1,2}")
_NO_VALUE = {"-", "–", "—", ":", "..", "...", "…", "n/a", "na", "null", "none", "nan"}


def in_every_language(text: StrOrPromise) -> list[str]:
    spellings = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            spellings.append(str(text))
    return spellings


def has_other_currency(amount: str, currency: str) -> bool:
    """Whether the text of an amount carries a sign or code that is not this currency's."""
    signs = {sign.lower().rstrip(".") for sign in re.findall(_SIGN, amount)}
    if currency in _DOLLARS:
        signs.discard("$")
    return any(_CURRENCY_SIGNS.get(sign, sign.upper()) != currency for sign in signs)


@dataclass(frozen=True, eq=False)
class Column:
    """A heading matches `key`, `label` in any language or an alias, whatever its case and accents.

    A `required` column must be in the file, and filled in every row unless `blank`. An empty cell
    or absent column gives `default`. `example` and `help` go in the template and on the page.
    """

    key: str
    label: StrOrPromise
    _keywords: KW_ONLY
    aliases: Sequence[str] = ()
    required: bool = True
    blank: bool = False
    default: Any = None
    example: StrOrPromise = ""
    help: StrOrPromise = ""
    # Why a column with this heading cannot serve, if so. It is then not offered for a missing one.
    unfit: Callable[[str], str] | None = None

    # Where a text can be read in several ways: the name of the question, and those ways.
    question: ClassVar[str] = ""
    conventions: ClassVar[tuple[str, ...]] = ()

    @cached_property
    def headings(self) -> list[str]:
        """Best first."""
        names = (self.key, *in_every_language(self.label), *self.aliases)
        return list(dict.fromkeys(map(folded, names)))

    def is_empty(self, cell: Cell) -> bool:
        return isinstance(cell, str) and (not cell or cell.lower() in _NO_VALUE)

    def readings(self, cell: Cell) -> Mapping[str, Any]:
        """What the cell means under each convention that it fits."""
        return {}

    def written(self, value: Any) -> str:
        """What was read, as a preview shows it."""
        return str(value)

    def is_plausible(self, reading: Any) -> bool:
        """A convention is ruled out by one reading in the column that is not."""
        return True

    def read(self, cell: Cell, convention: str = "") -> Any:
        """The value of one cell, or `BadCell`."""
        if isinstance(cell, Broken):
            raise BadCell(
                _("The cell shows the error %(error)s.") % {"error": cell.error}
                if cell.error
                else _("The formula has no result. Open the file in a spreadsheet and save it.")
            )
        if not self.is_empty(cell):
            return self.convert(cell, convention)
        if self.required and not self.blank:
            raise BadCell(_("A value is needed here."))
        return self.default

    def convert(self, cell: Cell, convention: str) -> Any:
        raise NotImplementedError

    def _reading(self, cell: Cell, convention: str, refusal: StrOrPromise) -> Any:
        found = self.readings(cell)
        if convention in found:
            return found[convention]
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        text = _("“%(value)s” can be read in more than one way.") if found else refusal
        raise BadCell(text % {"value": quoted(cell)})


@dataclass(frozen=True, eq=False, kw_only=True)
class TextColumn(Column):
    """Gives text, and "" for an empty cell. Leading zeros stay."""

    max_length: int = 200
    default: Any = ""

    def is_empty(self, cell: Cell) -> bool:
        return cell == ""

    def convert(self, cell: Cell, convention: str) -> str:
        text = cell_text(cell)
        if len(text) > self.max_length:
            raise BadCell(
                _("The text is too long: its length is %(length)s and the limit is %(limit)s.")
                % {"length": len(text), "limit": self.max_length}
            )
        if re.fullmatch(r"[0-9][.,][0-9]+E\+[12][0-9]", text):
            raise BadCell(
                _(
                    "A spreadsheet has shortened a long number to “%(value)s”. "
                    "Format the column as text and enter it again."
                )
                % {"value": text}
            )
        return text


@dataclass(frozen=True, eq=False, kw_only=True)
class NumberColumn(Column):
    """Gives a Decimal, never rounded: more than `places` decimals are refused.

    Give `maximum` where there is one: it also settles that `3,905` is not 3905.
    """

    places: int = 6
    digits: int = 15
    minimum: Decimal | int | None = None
    maximum: Decimal | int | None = None

    question = "decimal"
    conventions = ("point", "comma")
    takes_percent: ClassVar[bool] = False

    def readings(self, cell: Cell) -> Mapping[str, Decimal]:
        if isinstance(cell, Decimal):
            fits = self.takes_percent or not isinstance(cell, Percentage)
            return dict.fromkeys(self.conventions, Decimal(cell)) if fits else {}
        if not isinstance(cell, str) or len(cell) > 60:
            return {}
        text = cell.removesuffix("%").removesuffix("proc.") if self.takes_percent else cell
        found = readings(text) or readings(self._bare(text))
        if _EXPONENT.fullmatch(text):
            # `_bare` pads it so that it reads one way only, and a rate keeps the decimals it has.
            places = max(-int(Decimal(text.replace(",", ".")).as_tuple().exponent), 0)
            found = {mark: trimmed(value, min(places, 30)) for mark, value in found.items()}
        return {"point" if mark == "." else "comma": value for mark, value in found.items()}

    def _bare(self, text: str) -> str:
        """Without a currency sign, an exponent or an accountant's way to write a minus."""
        if _EXPONENT.fullmatch(text):
            return f"{Decimal(text.replace(',', '.')):.30f}".rstrip("0") + "0000"
        if text.startswith("(") and text.endswith(")"):
            text = f"-{text[1:-1]}"
        elif re.search("[0-9]-$", text):
            text = f"-{text[:-1]}"
        amount = None if self.takes_percent else _AMOUNT.fullmatch(text)
        return amount[1] + amount[2] if amount else text

    def is_plausible(self, reading: Decimal) -> bool:
        return self.maximum is None or abs(reading) <= max(self.maximum, -(self.minimum or 0))

    def convert(self, cell: Cell, convention: str) -> Any:
        number: Decimal = self._reading(cell, convention, _("“%(value)s” is not a number."))
        written = -int(number.as_tuple().exponent)
        if written > self.places or not number:
            number = trimmed(number, min(written, self.places))
        values = {"value": quoted(cell), "limit": self.places}
        if -int(number.as_tuple().exponent) > self.places:
            raise BadCell(
                _("“%(value)s” has too many decimals: the limit is %(limit)s.") % values
                if self.places
                else _("“%(value)s” is not a whole number.") % values
            )
        if self.minimum is not None and number < self.minimum:
            values["limit"] = display.number(self.minimum)
            raise BadCell(_("“%(value)s” is too small: the least is %(limit)s.") % values)
        if self.maximum is not None and number > self.maximum:
            values["limit"] = display.number(self.maximum)
            raise BadCell(_("“%(value)s” is too large: the most is %(limit)s.") % values)
        if number and number.adjusted() >= self.digits - self.places:
            raise BadCell(_("“%(value)s” has too many digits.") % values)
        return number


@dataclass(frozen=True, eq=False, kw_only=True)
class PercentColumn(NumberColumn):
    """Gives 5.6 for `5.6`, `5,6 %` and a workbook cell shown as 5.6%."""

    minimum: Decimal | int | None = -999
    maximum: Decimal | int | None = 999

    takes_percent = True


@dataclass(frozen=True, eq=False, kw_only=True)
class IntegerColumn(NumberColumn):
    places: int = 0
    digits: int = 9

    def convert(self, cell: Cell, convention: str) -> int:
        return int(super().convert(cell, convention))


class DayColumn(Column):
    """Gives a date."""

    question = "dates"
    conventions = ORDERS

    def readings(self, cell: Cell) -> Mapping[str, date]:
        return day_readings(cell_text(cell))

    def convert(self, cell: Cell, convention: str) -> Any:
        refusal = _("“%(value)s” is not a date. Write it as 2024-03-31.")
        return self._in_range(cell, self._reading(cell, convention, refusal))

    def _in_range(self, cell: Cell, day: date) -> date:
        if not EARLIEST_DAY <= day <= LATEST_DAY:
            raise BadCell(
                _("“%(value)s” is not between the years %(first)s and %(last)s.")
                % {"value": quoted(cell), "first": EARLIEST_DAY.year, "last": LATEST_DAY.year}
            )
        return day


class MonthColumn(DayColumn):
    """Gives a `core.dates.Month`, from a month or from any day in it."""

    def readings(self, cell: Cell) -> Mapping[str, date]:
        return month_readings(cell_text(cell))

    def is_plausible(self, reading: date) -> bool:
        """A spreadsheet makes a month into its first day."""
        return reading.day == 1

    def convert(self, cell: Cell, convention: str) -> Month:
        refusal = _("“%(value)s” is not a month. Write it as 2024-03.")
        return Month.of(self._in_range(cell, self._reading(cell, convention, refusal)))


@dataclass(frozen=True, eq=False, kw_only=True)
class ChoiceColumn(Column):
    """Gives the value whose own text, label in any language or other spelling is in the cell.

    `choices` is a list of (value, label), such as `Kind.choices`.
    """

    choices: Sequence[tuple[Any, StrOrPromise]] = ()
    spellings: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def _values(self) -> dict[str, Any]:
        labels = {name: value for value, label in self.choices for name in in_every_language(label)}
        names = {**labels, **self.spellings, **{str(value): value for value, _l in self.choices}}
        return {folded(name) or name: value for name, value in names.items()}

    def convert(self, cell: Cell, convention: str) -> Any:
        text = cell_text(cell)
        if (name := folded(text) or text) in self._values:
            return self._values[name]
        raise BadCell(
            _("“%(value)s” is not one of: %(choices)s.")
            % {"value": quoted(cell), "choices": ", ".join(str(c[1]) for c in self.choices)}
        )


class YesNoColumn(Column):
    """Gives a bool."""

    def convert(self, cell: Cell, convention: str) -> bool:
        word = cell_text(cell).lower()
        if word in ("yes", "y", "true", "1", "x", "+", "taip", "t", "tiesa", "tak", "prawda"):
            return True
        if word in ("no", "n", "false", "0", "ne", "netiesa", "klaidinga", "nie", "fałsz"):
            return False
        raise BadCell(_("“%(value)s” is neither yes nor no.") % {"value": quoted(cell)})


class CurrencyColumn(Column):
    """Gives three capital letters, also for `eur`, `€` and `zł`."""

    def convert(self, cell: Cell, convention: str) -> str:
        text = cell_text(cell)
        code = _CURRENCY_SIGNS.get(text.lower(), text.upper())
        if not re.fullmatch("[A-Z]{3}", code):
            raise BadCell(
                _("“%(value)s” is not a currency code such as EUR.") % {"value": quoted(cell)}
            )
        return code
