from lending.models import Facility
from series.services.needs import NEEDS


def _benchmarks() -> set[str]:
    paths = ("signed_terms__interest__series", "signed_terms__interest__successor__series")
    rows = Facility.objects.order_by().values_list(*paths).distinct()
    return {code for row in rows for code in row if code}


NEEDS.add("lending", _benchmarks)
