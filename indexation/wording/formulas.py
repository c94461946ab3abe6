"""The workbook's first sheet: the clause once more, as formulas over cells that can be changed.

A spreadsheet counts in binary, where 110 / 100 × 100 − 100 is just over 10 and 12.35 × 1.1 just
under 13.585. So a value is cleared of that noise before it is compared or rounded.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.documents.spreadsheets import DayFormula, Formula
from core.figures import Figure
from core.sentences import cited, register
from core.steps import as_json
from core.term_fields.labels import translated
from core.term_fields.rows import shown
from core.terms import Declared
from indexation.rules.results import PERCENT_PLACES, Result
from indexation.rules.terms import Facts
from indexation.wording.cited import is_entered

PERCENT_NOISE = 11  # the decimals of a percentage that are trusted
SPARE_DECIMALS = 7  # those of an amount, beyond the ones it is rounded to


@dataclass(frozen=True)
class Entry:
    """A row. A formula names other rows' values as `{key}`; `stated` is Ratebook's own result."""

    key: str
    label: str
    value: object = None
    stated: object = None
    note: str = ""


@dataclass(frozen=True)
class RateCells:
    """A row of the second sheet, in which E is what is multiplied and I its own decimals."""

    new: str  # the formula of the new rate, where the conditions are met
    own_places: int | None = None  # None: those of what is multiplied
    more: Sequence[object] = ()  # the kind's own columns, from J


def heading(label: str) -> Entry:
    return Entry("", label)


def answer(yes: bool) -> str:
    return _("Yes") if yes else _("No")


def yes_if(condition: str) -> Formula:
    return Formula(f'IF({condition},"{answer(True)}","{answer(False)}")')


def holds(key: str) -> str:
    return f'{{{key}}}="{answer(True)}"'


def rounded(amount: str, places: str) -> str:
    return f"ROUND(ROUND({amount},{places}+{SPARE_DECIMALS}),{places})"


def repriced(amount: str, places: str) -> str:
    return rounded(f"{amount}*{{factor}}", places)


def factor_key(groups: Sequence[str], group: str) -> str:
    """`groups` are those with formulas of their own."""
    return f"factor_{groups.index(group) + 1}" if group in groups else "factor"


def decimals(row: int) -> str:
    """Of the rate in that row of the second sheet."""
    return f"IF(ISBLANK({{rate_decimals}}),I{row},{{rate_decimals}})"


def term_entry(declared: Declared, value: object) -> Entry:
    """Its key is the term's name."""
    term = declared.term
    label = str(translated(term.label))
    if isinstance(value, bool):
        label = f"{label} {translated(term.answers[True])}" if term.answers else label
        value = answer(value)
    elif not isinstance(value, int | Decimal | date | None):
        value = shown(declared, value)
    return Entry(declared.name, label, value, note=str(translated(term.help)))


def figure_entry(key: str, name: str, figure: Figure) -> Entry:
    mark = f" {_('(entered)')}" if is_entered(figure) else ""
    return Entry(key, name, figure.value, note=cited(as_json(figure)) + mark)


def dates(facts: Facts, starts_label: str) -> Iterator[Entry]:
    yield heading(_("Dates and published figures"))
    yield Entry("starts", starts_label, facts.starts_on)
    yield Entry("ends", _("last day"), facts.ends_on)
    if facts.previous:
        yield Entry("previous", _("last recalculation signed on"), facts.previous.signed_on)
    yield Entry("requested", _("date of the request"), facts.requested_on)


def since(facts: Facts) -> str:
    return "{previous}" if facts.previous else "{starts}"


def in_force() -> Entry:
    within = "AND({requested}>={starts},OR(ISBLANK({ends}),{requested}<={ends}))"
    return Entry("in_force", _("The contract is in force"), yes_if(within))


def waits(facts: Facts) -> Iterator[Entry]:
    months = "{interval_months}" if facts.previous else "{wait_months}"
    yield heading(_("Conditions"))
    yield in_force()
    yield Entry("first", _("The wait is over on"), DayFormula(f"EDATE({since(facts)},{months})"))
    yield Entry("in_time", _("The request is in time"), yes_if("{requested}>={first}"))


def threshold(result: Result, measured: str, also: Iterable[str] = ()) -> Iterator[Entry]:
    """`also` are the keys of the kind's further conditions."""
    rounded = f"ROUND(ROUND({measured},{PERCENT_NOISE}),{{change_decimals}})"
    yield Entry(
        "tested",
        _("Percentage tested, %"),
        Formula(f"IF(ISBLANK({{change_decimals}}),{measured},{rounded})", PERCENT_PLACES),
        result.measured_percent,
    )
    size, limit = f"ROUND(ABS({{tested}}),{PERCENT_NOISE})", "{threshold_percent}"
    passed = f"IF({holds('threshold_inclusive')},{size}>={limit},{size}>{limit})"
    yield Entry("passed", _("The threshold is passed"), yes_if(passed))
    every = f"AND({','.join(map(holds, ['in_force', 'in_time', 'passed', *also]))})"
    yield Entry("eligible", _("conditions are met"), yes_if(every), answer(result.eligible))


# The steps that `outcome` repeats.
register(
    {
        "indexation.share": gettext_lazy(
            "The contract passes on %(share_percent)s of the change: %(applied_percent)s."
        ),
        "indexation.capped": gettext_lazy(
            "The cap of %(cap_percent)s limits the change to %(applied_percent)s."
        ),
        "indexation.within-cap": gettext_lazy(
            "A change of %(applied_percent)s is within the cap of %(cap_percent)s."
        ),
    }
)


def outcome(facts: Facts, result: Result, change: str) -> Iterator[Entry]:
    share, cap = f"{change}*{{share_percent}}/100", "{cap_percent}"
    capped = f"IF(ISBLANK({cap}),{share},MAX(-{cap},MIN({cap},{share})))"
    applied = Formula(f"IF({holds('eligible')},{capped},0)", PERCENT_PLACES)
    yield Entry("applied", _("Change applied, %"), applied, result.applied_percent)
    yield Entry("factor", _("Rates are multiplied by"), Formula("1+{applied}/100", 10))
    if facts.contract_value is not None and facts.scope is None:
        yield Entry("value", _("contract value before"), facts.contract_value)
        yield Entry("ordered", _("Already ordered, at the old rates"), facts.ordered_value)
        rest = "ROUND({value}-{ordered},2)"
        for number, kept in enumerate(facts.kept_values if result.eligible else ()):
            before, after = f"before_{number}", f"after_{number}"
            yield Entry(before, _("Not yet ordered, before agreeing on less"), kept.before_value)
            yield Entry(after, _("Not yet ordered, after agreeing on less"), kept.after_value)
            rest = f"ROUND(ROUND({rest}*{{{before}}}/{{{after}}},{2 + SPARE_DECIMALS}),2)"
        formula = Formula(f"{{ordered}}+{repriced(rest, '2')}")
        yield Entry("new_value", _("new contract value"), formula, result.contract_value)
