"""A price formula's figures and arithmetic as the tables of a document."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Grid, Paragraph
from core.figures import Figure
from core.money import trimmed
from indexation.rules.formula.arithmetic import Measure, Part, reported
from indexation.rules.formula.figures import Level, shown
from indexation.rules.formula.measuring import Reading, cited_figures
from indexation.rules.formula.terms import FormulaTerms
from indexation.wording.cited import is_entered, published_on
from indexation.wording.formula_words import Names, limiting_words


def group_name(group: str) -> str:
    return group or _("Items in no group")


def formula_title(terms: FormulaTerms, measure: Measure, of_due_day: bool = False) -> str:
    title = _("Main formula") if terms.groups else _("The formula")
    if measure.group:
        title = _("Group “%(name)s”") % {"name": measure.group}
    return _("%(formula)s, as on the due day") % {"formula": title} if of_due_day else title


def component_name(part: Part, names: Names) -> str:
    own, series = part.component.name, names.get(part.component.series, "")
    if series and own.casefold() not in series.casefold():
        return f"{own}: {series}"
    return series or own or _("Index")


def months_of(level: Level, gap: str = "") -> str:
    """With a line break as `gap`, a mean's months fit a narrow column."""
    if (window := level.window) is None:
        return _("as in the contract")
    if window.length > 1:
        first, last = (f"{gap}{display.month(window.months[at])}" for at in (0, -1))
        return (_("mean of %(first)s to %(last)s") % {"first": first, "last": last}).replace(
            " \n", "\n"
        )
    own = level.figures[0].period if level.figures and not level.is_relative else window.month
    return display.period(own)


def _origin(level: Level, figure: Figure) -> str:
    return _("mean of daily prices") if level.is_mean else published_on(figure)


def figure_grid(parts: Iterable[Part], names: Names) -> Grid:
    rows, last = [], None
    for figure, level in cited_figures(parts).items():
        name = names[figure.series] + (f" ({figure.base} = 100)" if figure.base else "")
        period, value = display.period(figure.period), display.number(figure.value)
        rows.append([name if name != last else "", period, _origin(level, figure), value])
        last = name
    header = [_("Series"), _("Period"), _("Published on"), _("Value")]
    return Grid(header, rows, numeric=[3])


def _level(level: Level, *, provisional: bool = False) -> str:
    lines = [display.number(level.shown), months_of(level, "\n")]
    if any(map(is_entered, level.figures)):
        lines.append(_("(entered)"))
    return "\n".join([*lines, _("(provisional)")] if provisional else lines)


def _number(value: Fraction, places: int | None) -> str:
    return display.number(shown(value, places or 0))


def _sides(part: Part, names: Names) -> list[str]:
    end = _level(part.end, provisional=part.provisional)
    return [component_name(part, names), _level(part.start), end]


def formula_grid(terms: FormulaTerms, measure: Measure, names: Names, title: str) -> Grid:
    rows = [
        [
            *_sides(part, names),
            _number(part.ratio, terms.ratio_decimals),
            display.number(part.component.weight),
            _number(part.term, terms.term_decimals),
        ]
        for part in measure.parts
    ]
    if fixed := measure.fixed_share:
        rows.append([_("Fixed share"), "", "", "", display.number(fixed), display.number(fixed)])
    factor = _number(measure.factor, terms.factor_decimals)
    is_rounded = measure.factor != measure.unrounded_factor
    if is_rounded and len(rows) > 1:
        total = _number(measure.unrounded_factor, None)
        rows.append([_("Factor before rounding"), "", "", "", "", total])
    header = [title, _("Start figure"), _("End figure"), _("Ratio"), _("Weight")]
    return Grid(
        [*header, _("Weight × ratio")],
        rows,
        numeric=range(1, 6),
        total=[_("Factor, rounded") if is_rounded else _("Factor"), "", "", "", "", factor],
    )


def formula_blocks(terms: FormulaTerms, readings: list[Reading], names: Names) -> Iterator[Block]:
    """The formulas, and the terms that stand between a factor and a new price."""
    for reading in readings:
        for measure in reading.measures:
            title = formula_title(terms, measure, reading.of_due_day)
            yield formula_grid(terms, measure, names, title)
        if terms.test_series or reading.stretch.tested_from:
            header = [_("What the threshold tests"), _("Start figure"), _("End figure")]
            yield Grid(header, [_sides(part, names) for part in reading.tested], numeric=[1, 2])
    notes = limiting_words(terms, names)
    if any(part.end.is_relative for reading in readings for part in reading.parts):
        notes.insert(0, _("Figures against the period before are multiplied up from 100."))
    if notes:
        yield Paragraph(" ".join(notes), small=True)


def change_rows(
    terms: FormulaTerms, reading: Reading, applied: Mapping[str, Fraction]
) -> list[tuple[str, str]]:
    def percent(value: Fraction) -> str:
        exact = terms.change_decimals is not None and value == round(value, terms.change_decimals)
        places = terms.change_decimals if exact else None
        return display.percent(trimmed(reported(terms, value), 2), places)

    main = reading.main
    rows = [(_("Change by the formula"), percent(main.change))]
    if terms.threshold_points is not None:
        rows.append((_("Move in index points"), _number(reading.size, None)))
    elif terms.threshold is not None and reading.size != main.change:
        rows.append((_("Change that the threshold tests"), percent(reading.size)))
    for group, value in applied.items():
        label = capfirst(_("change applied"))
        rows.append((f"{label}: {group_name(group)}" if terms.groups else label, percent(value)))
    return rows
