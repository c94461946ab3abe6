"""The workbook's first sheet: the clause once more, as formulas over cells that can be changed.

A spreadsheet counts in binary, where 110 / 100 × 100 − 100 is just over 10 and 12.35 × 1.1 just
under 13.585. So a value is cleared of that noise before it is compared or rounded.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core import display
from core.documents.spreadsheets import DayFormula, Formula
from core.sentences import cited
from core.steps import as_json
from indexation.documents import parts
from indexation.models import Recalculation
from indexation.rules.results import PERCENT_PLACES, month_of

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


def _heading(label: str) -> Entry:
    return Entry("", label)


def answer(yes: bool) -> str:
    return _("Yes") if yes else _("No")


def _yes_if(condition: str) -> Formula:
    return Formula(f'IF({condition},"{answer(True)}","{answer(False)}")')


def holds(key: str) -> str:
    return f'{{{key}}}="{answer(True)}"'


def repriced(amount: str, places: str) -> str:
    return f"ROUND(ROUND({amount}*{{factor}},{places}+{SPARE_DECIMALS}),{places})"


def _terms(request: Recalculation) -> Iterator[Entry]:
    terms, previous = request.calculation.terms, request.calculation.facts.previous
    yield _heading(_("Terms of the clause"))
    if previous:
        yield Entry("months", _("months between recalculations"), terms.interval_months)
    else:
        yield Entry("months", _("months before the first recalculation"), terms.wait_months)
    if not parts.is_ratio(request):
        yield Entry(
            "position", _("earliest figure: month of the contract"), terms.figure_month_number
        )
    yield Entry("threshold", _("threshold, %"), terms.threshold_percent)
    yield Entry(
        "inclusive", _("reaching the threshold is enough"), answer(terms.threshold_inclusive)
    )
    note = _("Empty: the change is not rounded.")
    yield Entry("decimals", _("decimals of the change"), terms.change_decimals, note=note)
    yield Entry("share", _("share of the change passed on, %"), terms.share_percent)
    note = _("Empty: there is no cap.")
    yield Entry("cap", _("cap on one recalculation, %"), terms.cap_percent, note=note)
    note = _("Empty: each rate keeps its own decimals, at least 2.")
    yield Entry("places", _("decimals of new rates"), terms.rate_decimals, note=note)


def _facts(request: Recalculation) -> Iterator[Entry]:
    facts, ratio = request.calculation.facts, parts.is_ratio(request)
    yield _heading(_("Dates and published figures"))
    yield Entry("starts", _("concluded on") if ratio else _("in force from"), facts.starts_on)
    yield Entry("ends", _("last day"), facts.ends_on)
    if facts.previous:
        yield Entry("previous", _("last recalculation signed on"), facts.previous.signed_on)
    yield Entry("requested", _("date of the request"), facts.requested_on)
    keys = ("start", "end") if ratio else ("inflation",)
    for key, (name, figure) in zip(keys, parts.named_figures(request), strict=True):
        yield Entry(key, name, figure.value, note=cited(as_json(figure)))
        if not ratio:
            month = month_of(figure)
            label = _("month of the latest figure")
            yield Entry("month", label, month.first_day, note=display.month(month))


def _conditions(request: Recalculation) -> Iterator[Entry]:
    since = "{previous}" if request.calculation.facts.previous else "{starts}"
    result, ratio = request.result, parts.is_ratio(request)
    yield _heading(_("Conditions"))
    yield Entry(
        "in_force",
        _("The contract is in force"),
        _yes_if("AND({requested}>={starts},OR(ISBLANK({ends}),{requested}<={ends}))"),
    )
    yield Entry("first", _("The wait is over on"), DayFormula(f"EDATE({since},{{months}})"))
    yield Entry("in_time", _("The request is in time"), _yes_if("{requested}>={first}"))
    keys = ["in_force", "in_time", "passed"]
    if ratio:
        exact = "{end}/{start}*100-100"
        yield Entry("exact", _("Change k, %"), Formula(exact, 6))
    else:
        first = f"DATE(YEAR({since}),MONTH({since})+{{position}}-1,1)"
        yield Entry("late", _("The figure is late enough"), _yes_if(f"{{month}}>={first}"))
        keys.append("late")
    measured = "{exact}" if ratio else "{inflation}"
    rounded = f"ROUND(ROUND({measured},{PERCENT_NOISE}),{{decimals}})"
    yield Entry(
        "tested",
        _("Percentage tested, %"),
        Formula(f"IF(ISBLANK({{decimals}}),{measured},{rounded})", PERCENT_PLACES),
        result.measured_percent,
    )
    size = f"ROUND(ABS({{tested}}),{PERCENT_NOISE})"
    passed = f"IF({holds('inclusive')},{size}>={{threshold}},{size}>{{threshold}})"
    yield Entry("passed", _("The threshold is passed"), _yes_if(passed))
    every = f"AND({','.join(map(holds, keys))})"
    yield Entry("eligible", _("conditions are met"), _yes_if(every), answer(result.eligible))


def _outcome(request: Recalculation) -> Iterator[Entry]:
    facts, result = request.calculation.facts, request.result
    yield _heading(_("Result"))
    change = "{tested}"
    if not parts.is_ratio(request):
        excess = "{tested}-IF({tested}>=0,{threshold},-{threshold})"
        formula = Formula(f"IF({holds('passed')},{excess},0)", PERCENT_PLACES)
        yield Entry("excess", _("Excess I − X, %"), formula, result.change_percent)
        change = "{excess}"
    share = f"{change}*{{share}}/100"
    capped = f"IF(ISBLANK({{cap}}),{share},MAX(-{{cap}},MIN({{cap}},{share})))"
    applied = Formula(f"IF({holds('eligible')},{capped},0)", PERCENT_PLACES)
    yield Entry("applied", _("Change applied, %"), applied, result.applied_percent)
    yield Entry("factor", _("Rates are multiplied by"), Formula("1+{applied}/100", 10))
    if facts.contract_value is not None:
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


def entries(request: Recalculation) -> list[Entry]:
    """For a request whose figures are all there."""
    sections = (_terms, _facts, _conditions, _outcome)
    return [entry for section in sections for entry in (_heading(""), *section(request))][1:]
