"""The passages that several documents have in common."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Protocol

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from contracts.models import Side
from core import display
from core.documents.content import Block, Document, Grid, Heading, Paragraph
from core.figures import Figure
from core.money import cents
from core.sentences import cited, worded
from core.steps import Step
from indexation.documents.inputs import fingerprint
from indexation.models import Recalculation, Status
from indexation.models.names import NamedParty
from indexation.rules.results import Result
from indexation.wording.cited import is_entered
from indexation.wording.kinds.base import Names, Rows, wording_of
from indexation.wording.moved import moved_table
from indexation.wording.series_names import with_names
from series.models import Series
from series.selectors import visible_series
from series.selectors.credits import credit_for


class Link(Protocol):
    """Where a reader can check the calculation online."""

    @property
    def address(self) -> str: ...

    @property
    def expires_on(self) -> date: ...


def is_ratio(request: Recalculation) -> bool:
    """For programs written against release 1."""
    return request.is_ratio


def described(party: NamedParty) -> str:
    lines = [party.name]
    if party.company_code:
        lines.append(_("Company code %(code)s") % {"code": party.company_code})
    if party.vat_number:
        lines.append(_("VAT number %(code)s") % {"code": party.vat_number})
    return "\n".join(filter(None, [*lines, party.address]))


def signer(party: NamedParty) -> list[str]:
    return [str(Side(party.side).label), party.name, party.signatory or _("(position and name)")]


def contract_named(request: Recalculation) -> str:
    return _("Contract No. %(number)s") % {"number": request.names.number}


def party_rows(request: Recalculation) -> Rows:
    names = request.names
    return [(_("Buyer"), described(names.buyer)), (_("Seller"), described(names.seller))]


def contract_rows(request: Recalculation) -> Rows:
    names, made = request.names, request.calculation
    days = wording_of(request.kind).day_rows(made.terms, made.facts, made.result)
    return [
        (capfirst(_("contract")), ", ".join(filter(None, [names.number, names.title]))),
        *((capfirst(label), day) for label, day in days),
        (capfirst(_("date of the request")), display.day(request.requested_on)),
    ]


def standing(request: Recalculation) -> str:
    """Why a reader must no longer rely on the request, if that is so."""
    if request.status == Status.REVERSED:
        assert request.amendment
        day = timezone.localdate(request.amendment.reversal.recorded_at)
        text = _("The amendment was reversed on %(day)s. Its rates do not apply.")
    elif request.closed_on and request.status == Status.REJECTED:
        day, text = request.closed_on, _("This request was rejected on %(day)s.")
    elif request.closed_on and request.status == Status.WITHDRAWN:
        day, text = request.closed_on, _("This request was withdrawn on %(day)s.")
    else:
        return ""
    return text % {"day": display.day(day)}


def named_figures(request: Recalculation) -> list[tuple[str, Figure]]:
    return wording_of(request.kind).named_figures(request.result)


def series_read(request: Recalculation) -> dict[str, Series]:
    """By code, the clause's own first."""
    codes = request.rule.other_series(request.calculation.terms)
    others = visible_series(request.organisation_id).filter(code__in=codes)
    found = {one.code: one for one in others} | {request.series.code: request.series}
    return {code: found[code] for code in (request.series.code, *codes) if code in found}


def series_names(request: Recalculation) -> Names:
    """A series that has since been deleted goes by its code."""
    codes = request.rule.other_series(request.calculation.terms)
    names = {code: str(series) for code, series in series_read(request).items()}
    return {code: code for code in codes} | names


def named_result(request: Recalculation) -> Result:
    """With a formula's series by name in its steps."""
    is_formula = request.rule.other_series(request.calculation.terms)
    return with_names(request.result, series_names(request)) if is_formula else request.result


def series_named(request: Recalculation) -> str:
    """A line for each. A formula's table of figures gives their bases."""
    end, is_formula = request.result.end, request.rule.other_series(request.calculation.terms)
    base = f" ({end.base} = 100)" if end and end.base and not is_formula else ""
    read = series_read(request).values()
    return "\n".join(f"{one}{base}. {credit_for(one)}".strip() for one in read)


def figures(request: Recalculation) -> list[Block]:
    grid = wording_of(request.kind).figure_grid(request.result, series_names(request))
    notes = [series_named(request)]
    if any(map(is_entered, request.result.figures)):
        notes.append(
            _(
                "An entered figure was typed in for this request, and was not received from the "
                "publisher. Check it against the publication."
            )
        )
    return [*([grid] if grid.rows else []), Paragraph("\n".join(notes), small=True)]


def formula(request: Recalculation) -> list[Block]:
    made, names = request.calculation, series_names(request)
    return list(wording_of(request.kind).formula_blocks(made.terms, made.result, names))


def applies(request: Recalculation, *, as_proposed: bool = False) -> str:
    """From when, and to what. What was proposed cannot name the day of the signing."""
    made, signed = request.calculation, None if as_proposed else request.amendment
    day = signed.effective_on if signed else None
    text = wording_of(request.kind).applies(made.terms, made.facts, made.result, day)
    if is_of_price(request):
        return f"{text} {_('Earlier ones are paid for at the prices in force before.')}"
    return f"{text} {_('Earlier ones are paid for at the rates in force before.')}"


def change_rows(request: Recalculation) -> Rows:
    """For a request that qualifies."""
    return wording_of(request.kind).change_rows(request.calculation.terms, request.result)


def value_rows(request: Recalculation) -> Rows:
    """Empty unless the contract's value is recalculated."""
    facts, value = request.calculation.facts, request.result.contract_value
    if value is None or facts.contract_value is None:
        return []
    stays = _("Already ordered, at the old rates")
    if facts.scope and facts.scope.by_acceptance:
        stays = _("Already accepted, at the old prices")
    amounts = [
        (_("contract value before"), facts.contract_value),
        (stays, max(facts.ordered_value, facts.previous_ordered_value)),
        (_("new contract value"), value),
    ]
    if facts.scope and (vat := request.names.vat_percent):
        label = _("With %(percent)s VAT") % {"percent": display.percent(vat)}
        amounts.append((label, cents(value * (100 + Decimal(vat)) / 100)))
    currency = request.contract.currency
    return [(capfirst(name), display.money(amount, currency)) for name, amount in amounts]


def is_of_price(request: Recalculation) -> bool:
    """It moves a fixed price or lump sums, and no unit rate."""
    return not request.lines.filter(accepted=None).exists()


def _rate_grid(request: Recalculation) -> list[Block]:
    """What the formula multiplies gets a column only where it is not the rate in force."""
    made, wording = request.calculation, wording_of(request.kind)
    every = list(request.lines.all())
    groups = dict(zip(every, wording.rate_groups(made.terms, made.facts), strict=False))
    lines = [line for line in every if line.accepted is None or not made.result.moved]
    columns = {"old_rate": _("Old rate")}
    if any(line.has_other_base for line in lines):
        columns["base_rate"] = str(wording.base_rate_label)
    if request.eligible:
        columns["new_rate"] = capfirst(_("new rate"))
    texts = [_("Code"), capfirst(_("item")), *([_("Cost group")] if groups else [])]
    header = [*texts, capfirst(_("unit")), *columns.values()]
    rows = [
        [
            *(line.code, line.name, *([groups[line] or "–"] if groups else []), line.unit),
            *map(line.shown.__getitem__, columns),
        ]
        for line in lines
    ]
    return [Grid(header, rows, numeric=range(len(texts) + 1, len(header)), wide=1)] if rows else []


def _moved_grid(request: Recalculation) -> list[Block]:
    if not (moved := request.result.moved):
        return []
    table, count = moved_table(moved), len(moved.parts)
    caption = _("What stays and what moves, as on %(day)s") % {"day": display.day(moved.counted_on)}
    total = table.rows[count] if table.rows[count:] else ()
    numeric = range(1, len(table.headings))
    # A remark goes under its number, or it would leave no room for the names.
    rows = [
        [name, *(one.replace(", ", ",\n") for one in rest)] for name, *rest in table.rows[:count]
    ]
    return [
        Paragraph(f"{caption}:"),
        Grid(table.headings, rows, numeric, total=total),
    ]


def rates(request: Recalculation) -> list[Block]:
    note = _("All amounts are in %(currency)s, without VAT.")
    tables = [*_rate_grid(request), *_moved_grid(request)]
    currency = request.contract.currency
    return [*tables, Paragraph(note % {"currency": currency}, small=True)] if tables else []


def steps_in_words(steps: Iterable[Step]) -> list[tuple[str, list[str]]]:
    """Each step's sentence, and the notes under it."""
    found = []
    for number, step in enumerate(worded(steps), start=1):
        text = step["text"]
        if step["clause"]:
            text = _("%(text)s (clause %(clause)s)") % {"text": text, "clause": step["clause"]}
        readings = [f"{_('Our reading:')} {reading}" for reading in step["reading_texts"]]
        found.append((f"{number}. {text}", [*map(cited, step["figures"]), *readings]))
    return found


def working(request: Recalculation) -> list[Block]:
    blocks: list[Block] = [Heading(_("How it is worked out"))]
    for text, notes in steps_in_words(named_result(request).steps):
        blocks.append(Paragraph(text))
        if notes:
            blocks.append(Paragraph("\n".join(notes), small=True))
    return blocks


def proof_rows(request: Recalculation, link: Link | None) -> Rows:
    rows = [(_("Fingerprint of the inputs"), fingerprint(request))]
    if link:
        name = _("Check it online until %(day)s") % {"day": display.day(link.expires_on)}
        rows.append((name, link.address))
    return rows


def calculation_title(request: Recalculation) -> str:
    return _("Calculation of the price") if is_of_price(request) else _("Calculation of the rates")


def document(
    request: Recalculation, link: Link | None, title: str, subtitle: str, *blocks: Block
) -> Document:
    """Every page carries the fingerprint and the link."""
    void = standing(request)
    return Document(
        title=title,
        subtitle=subtitle,
        blocks=[*([Heading(void)] if void else []), *blocks],
        footer="\n".join(f"{name}: {value}" for name, value in proof_rows(request, link)),
    )
