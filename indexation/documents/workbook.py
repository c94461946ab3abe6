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
from indexation.wording import formulas, price_sheet
from indexation.wording.formulas import Entry, RateCells
from indexation.wording.kinds.base import wording_of
from indexation.wording.price_sheet import DIFFERENCE, NEW_PRICE, PriceSheet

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
        [Bold(f"{parts.calculation_title(request)}. {parts.contract_named(request)}")],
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
    request: Recalculation,
    lines: Sequence[RecalculatedRate],
    cells: Cells,
    lump_sums: Mapping[int, str],
) -> Iterator[Row]:
    """`lump_sums` are the cells of their new prices, by their place among the rates."""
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
    late = {one.place for one in made.facts.scope.late} if made.facts.scope else set()
    for row, (line, rate) in enumerate(zip(lines, worked, strict=False), start=2):
        own = rate.own_places or own_places(trimmed(line.base_rate, line.places))
        shown = own if places is None else max(places, 2)
        if row - 2 in lump_sums:
            rate = RateCells(lump_sums[row - 2])
        elif line.accepted is not None:
            rate = replace(rate, new=f"{line.accepted:f}+{rate.new}")
        elif row - 2 in late:
            rate = replace(rate, new=f"MIN({rate.new},D{row})")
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
    for text, notes in parts.steps_in_words(parts.named_result(request).steps):
        yield from ([Wrapped(line)] for line in (text, *(f"    {note}" for note in notes)))


def _price_sheet(request: Recalculation, cells: Cells, rates_title: str) -> PriceSheet | None:
    made = request.calculation
    if not (made.facts.scope and made.result.moved):
        return None
    groups = request.rule.groups(made.terms)
    return PriceSheet(made.facts, made.facts.scope, made.result.moved, groups, cells, rates_title)


def _price_rows(price: PriceSheet, cells: Cells) -> Iterator[Row]:
    name, *amounts = price_sheet.headings(price.moved)
    yield [name, *map(Right, amounts)]
    for label, *values in price.rows():
        yield [Wrapped(str(label)), *(Right(_placed(value, cells)) for value in values)]


def _totals(request: Recalculation, count: int, rates: str, prices: str) -> Iterator[Entry]:
    """The answer, which comes first. `rates` and `prices` are the titles of their sheets."""
    moved, value = request.result.moved, request.result.contract_value
    last = len(moved.parts) + 1 if moved else 0
    ranges = [f"'{rates}'!H2:H{count + 1}"] if count else []
    ranges += [f"'{prices}'!{DIFFERENCE}2:{DIFFERENCE}{last}"] if moved else []
    label = _("New rates that differ from those stated")
    if moved:
        label = _("New rates and prices that differ from those stated")
    if ranges:
        differing = Formula("+".join(f"SUMPRODUCT(--({one}<>0))" for one in ranges), 0)
        yield Entry("differing", label, differing, 0)
    if moved and value is not None:
        total = Formula(f"ROUND(SUM('{prices}'!{NEW_PRICE}2:{NEW_PRICE}{last}),2)")
        yield Entry("new_value", _("new contract value"), total, value)


def workbook(request: Recalculation, link: parts.Link | None) -> bytes:
    first, rates, prices = _("Calculation"), _("Rates"), _("What stays and what moves")
    lines, head = list(request.lines.all()), _head(request, link)
    rows = [*_totals(request, len(lines), rates, prices), *entries(request)]
    cells = {entry.key: f"$B${row}" for row, entry in enumerate(rows, start=len(head) + 1)}
    from_afar = {key: f"'{first}'!{cell}" for key, cell in cells.items()}
    price = _price_sheet(request, cells, rates)
    sheets = [Sheet(first, [*head, *(_entry_row(e, cells) for e in rows)], widths=[64, 22, 22, 90])]
    if lines:
        lump_rows = price.lump_sum_rows() if price else {}
        lump_sums = {place: f"'{prices}'!{NEW_PRICE}{row}" for place, row in lump_rows.items()}
        widths = [14, 48, 16, *[22] * 4, 14, 30, *[24] * 6]
        rate_rows = _rate_rows(request, lines, from_afar, lump_sums)
        sheets.append(Sheet(rates, rate_rows, widths, header=True))
    if price:
        widths = [48, *[22] * 14]
        sheets.append(Sheet(prices, _price_rows(price, from_afar), widths, header=True))
    working = Sheet(_("How it is worked out"), _working_rows(request), widths=[170])
    return spreadsheets.workbook(*sheets, working)
