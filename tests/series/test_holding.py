import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError

from core.alerts.models import Alert
from series.models import HeldFigure
from series.selectors import find_series
from series.services.holding import decide_held
from tests.support.figures import exported, put

MAY = {"2022-05": "135.64"}


@pytest.fixture
def held(publishers, pull, site_administrator):
    """June arrives on the other base."""
    publishers.publish("lt-hicp", MAY | {"2022-06": "85.20"}, base=2015)
    assert "Held: 1." in pull("lt-hicp")
    return HeldFigure.objects.get()


def decide(held, accept, by):
    return decide_held(series=find_series("lt-hicp"), ids=[held.pk], accept=accept, by=by)


def is_alerted():
    return Alert.objects.filter(kind="series.held", closed_at=None).exists()


def test_a_mix_up_of_bases_is_held_once_and_not_used(held, pull):
    assert "Held: 0." in pull("lt-hicp")
    assert (exported("lt-hicp"), HeldFigure.objects.count(), is_alerted()) == (MAY, 1, True)


def test_an_accepted_figure_is_stored_and_the_next_follows_it(
    held, publishers, pull, site_administrator
):
    decide(held, True, site_administrator)
    assert not is_alerted()
    publishers.publish("lt-hicp", {"2022-07": "85.90"}, base=2015)
    pull("lt-hicp")
    assert exported("lt-hicp") == MAY | {"2022-06": "85.20", "2022-07": "85.90"}
    with pytest.raises(ValidationError, match="still waiting"):
        decide(held, True, site_administrator)


def test_a_rejected_figure_stays_out(held, pull, site_administrator):
    decide(held, False, site_administrator)
    pull("lt-hicp")
    assert (exported("lt-hicp"), is_alerted()) == (MAY, False)


def test_the_publishers_own_correction_ends_the_wait(held, publishers, pull):
    publishers.publish("lt-hicp", {"2022-06": "139.02"}, base=2015)
    pull("lt-hicp")
    assert (exported("lt-hicp")["2022-06"], is_alerted()) == ("139.02", False)


def test_only_the_site_administrator_decides_on_an_official_figure(held, administrator):
    with pytest.raises(PermissionDenied):
        decide(held, True, administrator)


@pytest.mark.parametrize(
    ("code", "stored", "pulled"),
    [
        ("nbp-ask-huf", {"2022-07-21": "0.012031"}, {"2022-07-22": "1.2031"}),
        ("estr", {"2022-07-21": "-0.580"}, {"2022-07-22": "-58.1"}),
        ("lt-cpi-annual", {"2022-05": "18.9"}, {"2022-06": "121.0"}),
        ("lt-cpi-annual", {"2022-05": "18.9"}, {"2022-05": "118.9"}),
    ],
)
def test_a_mix_up_of_units_is_held(publishers, pull, code, stored, pulled):
    put(code, stored)
    publishers.publish(code, pulled)
    assert "Held: 1." in pull(code, "--since=2022-05-01")
    assert exported(code) == stored


def test_the_francs_leap_of_january_2015_is_believed(publishers, pull):
    rates = {"2015-01-15": "3.5967", "2015-01-16": "4.2378"}
    publishers.publish("nbp-ask-chf", rates)
    pull("nbp-ask")
    assert exported("nbp-ask-chf") == rates


def test_a_whole_history_on_the_wrong_base_is_refused(publishers, pull):
    publishers.publish("lt-hicp", {f"2015-{month:02}": "61.3" for month in range(1, 13)}, base=2015)
    with pytest.raises(CommandError, match="base year cannot be 2015"):
        pull("lt-hicp")
    assert exported("lt-hicp") == {}
