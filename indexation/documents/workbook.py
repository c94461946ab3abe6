"""A workbook in which the other side can recompute every cent, beside what Ratebook states."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.documents import spreadsheets
from core.documents.spreadsheets import Bold, Formula, Right, Sheet, Wrapped
from core.money import trimmed
from indexation.documents import parts
from indexation.models import RecalculatedRate, Recalculation
from indexation.rules.repricing import own_places
from indexation.wording import formulas
from indexation.wording.formulas import Entry
from indexation.wording.kinds.base import wording_of

Row = Sequence[object]
Cells = Mapping[str, str]  # the address of each entry's value, by its key


def _head(request: Recalculation, link: parts.Link | None) -> list[Row]:
    names, currency = request.names, request.contract.currency
    texts = [
        parts.standing(request),
        f"{names.buyer.name} – {names.seller.name}",
        *parts.series_named(request).splitlines(),
        _("All amounts are in %(currency)s, without VAT.") % {"currency": currency},
        *(f"{name}: {value}" for name, value in parts.proof_rows(request, link)),
        _("Change a term, a date or a figure, and the results and the rates follow."),
    ]
    return [
        [Bold(f"{_('Calculation of the rates')}. {parts.contract_named(request)}")],
        *([text] for text in texts if text),
        [],
        [None, Right(Bold(_("In this workbook"))), Right(Bold(_("As stated")))],
    ]


def entries(request: Recalculation) -> list[Entry]:
    """For a request whose figures are all there."""
    made = request.calculation
    names = parts.series_names(request)
    sections = wording_of(request.kind).workbook(made.terms, made.facts, made.result, names)
    return [entry for section in sections for entry in (formulas.heading(""), *section)]


def _placed(value: object, cells: Cells) -> object:
    return (
        replace(value, text=value.text.format_map(cells)) if isinstance(value, Formula) else value
    )


def _entry_row(entry: Entry, cells: Cells) -> Row:
    label = capfirst(entry.label)
    if not entry.key:
        return [Bold(label)]
    return [label, Right(_placed(entry.value, cells)), Right(entry.stated), entry.note or None]


def _rate_rows(
    request: Recalculation, lines: Sequence[RecalculatedRate], cells: Cells
) -> Iterator[Row]:
    made, wording = request.calculation, wording_of(request.kind)
    amounts = (
        _("Old rate"),
        _("rate in the formula"),
        _("new rate"),
        _("As stated"),
        _("Difference"),
        _("Its own decimals"),
        *wording.rate_headings(),
    )
    yield [*map(capfirst, (_("Code"), _("item"), _("unit"))), *map(Right, map(capfirst, amounts))]
    places, worked = (
        made.terms.rate_decimals,
        wording.rate_cells(made.terms, made.facts, made.result),
    )
    for row, (line, rate) in enumerate(zip(lines, worked, strict=False), start=2):
        own = rate.own_places or own_places(trimmed(line.base_rate, line.places))
        shown = own if places is None else max(places, 2)
        new = Formula(f"IF({formulas.holds('eligible')},{rate.new},D{row})", shown)
        stated = line.old_rate if line.new_rate is None else line.new_rate
        yield [
            line.code,
            Wrapped(line.name),
            line.unit,
            trimmed(line.old_rate, line.places),
            trimmed(line.base_rate, line.places),
            _placed(new, cells),
            trimmed(stated, shown),
            Formula(f"ROUND(F{row}-G{row},6)", shown),
            own,
            *(Right(_placed(value, cells)) for value in rate.more),
        ]


def _working_rows(request: Recalculation) -> Iterator[Row]:
    for text, notes in parts.steps_in_words(request.result.steps):
        yield [Wrapped("\n".join([text, *notes]))]


def workbook(request: Recalculation, link: parts.Link | None) -> bytes:
    first, second = _("Calculation"), _("Rates")
    lines, head = list(request.lines.all()), _head(request, link)
    differences = f"'{second}'!H2:H{len(lines) + 1}"
    differing = Formula(f"SUMPRODUCT(--({differences}<>0))", 0)
    rows = [
        Entry("differing", _("New rates that differ from those stated"), differing, 0),
        *entries(request),
    ]
    cells = {entry.key: f"$B${row}" for row, entry in enumerate(rows, start=len(head) + 1)}
    from_afar = {key: f"'{first}'!{cell}" for key, cell in cells.items()}
    return spreadsheets.workbook(
        Sheet(first, [*head, *(_entry_row(e, cells) for e in rows)], widths=[64, 18, 16, 90]),
        Sheet(
            second,
            _rate_rows(request, lines, from_afar),
            widths=[14, 48, 10, 18, 22, 18, 16, 14, 22, *[26] * 8],
            header=True,
        ),
        Sheet(_("How it is worked out"), _working_rows(request), widths=[130]),
    )
