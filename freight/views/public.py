"""The table that clause 5 promises. It needs no login, and shows only published factors."""

from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from core.charts import Curve, line_chart
from core.documents.spreadsheets import export
from core.money import ZERO
from freight.documents.cells import basis_of, factor_headings, shown
from freight.models import Factor, Scheme
from freight.selectors.factors import published_factors


def _chart(factors: list[Factor]) -> str:
    lines = [
        Curve(
            currency, [(f.month, f.caf_percent or ZERO) for f in factors if f.currency == currency]
        )
        for currency in sorted({factor.currency for factor in factors})
    ]
    return line_chart(_("CAF, %"), lines)


@login_not_required
@require_safe
def table(request: HttpRequest, public_key: UUID) -> HttpResponseBase:
    scheme = get_object_or_404(Scheme, public_key=public_key, is_public=True)
    factors = list(published_factors(scheme).select_related("publication"))
    if request.GET.get("export") == "csv":
        rows = [
            [f.currency, f"{f.month:%Y-%m}", *basis_of(f), shown(f.caf_percent)] for f in factors
        ]
        return export([factor_headings(), *rows], name=scheme.name, kind="csv")
    context = {
        "title": scheme.name,
        "factors": factors,
        "latest": [factor for factor in factors if factor.month == factors[0].month],
        "never_negative": scheme.never_negative,
        "chart": _chart(factors),
    }
    return render(request, "freight/public.html", context)
