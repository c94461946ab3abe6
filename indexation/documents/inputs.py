"""What a calculation was made from, and the fingerprint by which two copies can be compared."""

import hashlib
import json
import re
from typing import Any

from core.steps import as_json
from indexation.models import Recalculation

FINGERPRINT_DIGITS = 24

# These decide a warning, and no amount.
_ONLY_WARN = ("ordered_stated", "unanswered")
_FRACTION = re.compile(r"-?[0-9]+\.[0-9]+")


def _without_padding(value: Any) -> Any:
    """100.00 and 100 are the same input."""
    if isinstance(value, dict):
        return {name: _without_padding(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_without_padding(item) for item in value]
    if isinstance(value, str) and _FRACTION.fullmatch(value):
        return value.rstrip("0").rstrip(".")
    return value


def _listed(request: Recalculation, codes: list[str]) -> dict[str, Any]:
    frozen = _without_padding(request.frozen)
    facts = {name: fact for name, fact in frozen["facts"].items() if name not in _ONLY_WARN}
    figures = [
        {name: figure[name] for name in ("series", "period", "base", "value")}
        for figure in _without_padding(as_json(request.result.figures))
    ]
    inputs = {
        "terms": frozen["terms"],
        "facts": facts,
        "figures": figures,
        "items": codes,
    }
    if frozen["terms"]["rate_decimals"] is None:
        inputs["decimals"] = list(request.lines.values_list("places", flat=True))
    return inputs


def inputs_file(request: Recalculation) -> bytes:
    """The same bytes in every language, and for as long as the request is not worked out anew."""
    made, codes = request.calculation, list(request.lines.values_list("code", flat=True))
    terms = request.frozen["terms"]
    inputs = request.rule.as_request(made.terms, made.facts, made.result, terms, codes)
    inputs = inputs or _listed(request, codes)
    return json.dumps(inputs, sort_keys=True, indent=1, ensure_ascii=False).encode()


def fingerprint(request: Recalculation) -> str:
    """The start of the SHA-256 of `inputs_file`, in groups of four."""
    digits = hashlib.sha256(inputs_file(request)).hexdigest()
    return "-".join(digits[start : start + 4] for start in range(0, FINGERPRINT_DIGITS, 4))
