from freight.models import Scheme
from series.selectors import nbp_series_code
from series.services.needs import NEEDS


def _series_of_schemes() -> set[str]:
    """Any currency brings its whole NBP table."""
    rows = list(Scheme.objects.order_by().values_list("rate", "diesel__code").distinct())
    tables = {nbp_series_code(rate, "EUR") for rate, _ in rows}
    return tables | {diesel for _, diesel in rows if diesel}


NEEDS.add("freight", _series_of_schemes)
