"""Stored contracts under a price formula, on a few figures in the official series.

`cost_figures()` with the defaults gives a rise of 10%:
`sign(officer, make_formula_request(officer, make_formula_contract(officer)))`.
"""

from contracts.services import change_item
from core import codec
from core.dates import Month
from indexation.rules.formula.terms import FormulaTerms
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request

ALL, MATERIALS, WAGES = "lt-construction", "lt-construction-materials", "lt-construction-wages"
BASKET = [{"series": MATERIALS, "weight": "0.5"}, {"series": WAGES, "weight": "0.3"}]
GROUPS = [
    {"name": "Materials", "components": [{"series": MATERIALS, "weight": "1"}]},
    {"name": "Wages", "components": [{"series": WAGES, "weight": "1"}]},
]
_LEVELS = {
    "2022-01": ("100.0", "100.0", "100.0"),
    "2022-05": ("108.0", "116.0", "104.0"),
    "2022-06": ("110.0", "120.0", "105.0"),
    "2022-12": ("121.0", "126.0", "115.5"),
    "2023-06": ("118.0", "113.4", "126.0"),
}


def put_on_the_tenth(series, values, base=2021):
    """`{"2022-06": "110.0"}`, each known to have come out on the 10th of the next month."""
    for month, value in values.items():
        put(series, {month: value}, base=base, published_on=(Month.parse(month) + 1).day(10))


def cost_figures():
    """Made up. Requests dated 2022-07-15, 2023-01-15 and 2023-07-15 find their latest month."""
    for place, code in enumerate((ALL, MATERIALS, WAGES)):
        put_on_the_tenth(code, {month: levels[place] for month, levels in _LEVELS.items()})


def formula_terms(**terms):
    """As JSON gives them. By default the whole price follows construction costs."""
    return codec.load(FormulaTerms, {"components": [{"series": ALL, "weight": "1"}]} | terms)


def make_formula_contract(by, rates=None, terms=None, groups=None, clause=None, **fields):
    """`terms` are `FormulaTerms` or a dict for `formula_terms`; `groups` is by item code."""
    terms = terms if isinstance(terms, FormulaTerms) else formula_terms(**terms or {})
    fields.setdefault("concluded_on", "2022-01-20")
    contract = make_indexed_contract(by, rates, {"terms": terms, **(clause or {})}, **fields)
    for code, group in (groups or {}).items():
        change_item(item=contract.items.get(code=code), group=group, by=by)
    contract.refresh_from_db()
    return contract


def make_formula_request(by, contract, requested_on="2022-07-15", **fields):
    return make_request(by, contract, requested_on, **fields)
