"""What the clause page says of a price formula while it is being typed."""

from dataclasses import replace

from django.utils import timezone

from core import errors
from core.sentences import sentence
from core.steps import Forbidden
from indexation.forms.formula_clause import FormulaClauseForm
from indexation.rules.formula.codes import step
from indexation.rules.formula.consistency import cautions
from indexation.rules.formula.facts import Facts
from indexation.rules.formula.needs import lacks
from indexation.rules.formula.payments import total_cap
from indexation.rules.formula.references import moves_to_tender
from indexation.rules.formula.terms import FormulaTerms
from indexation.selectors.certificates import Standing
from indexation.selectors.figures import published_figures
from indexation.selectors.trial import CERTIFICATE, try_formula
from indexation.views.trial import trial_context
from indexation.wording.formula_words import plain_words


def _facts(form: FormulaClauseForm) -> Facts:
    contract, typed = form.contract, form.facts()
    return Facts(
        tender_on=typed.get("tender_on", contract.tender_on),
        concluded_on=contract.concluded_on,
        in_force_on=contract.in_force_on,
        ends_on=contract.ends_on,
        due_on=typed.get("due_on", contract.due_on),
    )


def _cautions(terms: FormulaTerms, facts: Facts) -> list[str]:
    found = [sentence(one.code, one.values) for one in (*cautions(terms), *lacks(terms, facts))]
    if moves_to_tender(terms, facts):
        moved = step("start-at-tender", days=terms.tender_after_days, tender_on=facts.tender_on)
        found.append(sentence(moved.code, moved.values))
    return found


def _over_cap(form: FormulaClauseForm, terms: FormulaTerms, facts: Facts) -> list[str]:
    value = form.facts().get("value", form.contract.value)
    if value is None or not terms.on_payments:
        return []
    cap = total_cap(terms, replace(facts, contract_value=value))
    over = Standing(form.contract, timezone.localdate()).over(cap)
    return [sentence(over.code, over.values)] if over else []


def _tried(form: FormulaClauseForm, terms: FormulaTerms, facts: Facts) -> dict[str, object]:
    sources = {code: published_figures(series) for code, series in form.series.items()}
    try:
        trial = try_formula(terms, facts, sources, timezone.localdate())
    except Forbidden as error:
        label = form.fields[error.field].label if error.field in form.fields else ""
        text = errors.message(error)
        return {"untried": f"{label}: {text}" if label else text}
    if terms.on_payments:
        return trial_context(trial, form.series) | {"on_payments": True, "amount": CERTIFICATE}
    return trial_context(trial, form.series) | {"groups": [group.name for group in terms.groups]}


def said_back(form: FormulaClauseForm) -> dict[str, object]:
    if not (terms := form.as_typed()):
        return {}
    facts, names = _facts(form), {code: str(series) for code, series in form.series.items()}
    found = _cautions(terms, facts) + _over_cap(form, terms, facts)
    words = [one for one in plain_words(terms, names) if one not in found]
    return {"words": words, "cautions": found} | _tried(form, terms, facts)
