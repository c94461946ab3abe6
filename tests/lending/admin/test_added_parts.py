"""An added app's links and panels stand among lending's own."""

import sys

import pytest
from django.apps import AppConfig, apps
from django.urls import reverse

from lending.selectors.extensions import FACILITY_LINKS, FACILITY_PANELS, OVERVIEW_LINKS
from tests.lending.admin.pages import visit
from tests.support.lending import make_facility

AS_RELEASED = """
from core.models import Role
from lending.extensions import (
    DESK_LINKS, FACILITY_LINKS, FACILITY_PANELS, DeskLink, FacilityLink, FacilityPanel
)

DESK_LINKS.add("scores", DeskLink("Scores", "/scores/", 25))
DESK_LINKS.add("weights", DeskLink("Weights", "/weights/", 26, Role.ADMINISTRATOR))
FACILITY_LINKS.add("score", FacilityLink("Score", lambda one: f"/scores/{one.pk}/", 75))
FACILITY_LINKS.add("none", FacilityLink("No score", lambda one: None, 76))
FACILITY_PANELS.add(
    "score", FacilityPanel("lending/cautions.html", lambda *_: {"cautions": ["Rated B"]})
)
"""
REGISTRIES = (FACILITY_LINKS, FACILITY_PANELS, OVERVIEW_LINKS)


@pytest.fixture
def added_app(tmp_path, monkeypatch):
    (tmp_path / "scoring").mkdir()
    (tmp_path / "scoring" / "__init__.py").write_text("")
    (tmp_path / "scoring" / "facility_parts.py").write_text(AS_RELEASED)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(apps.app_configs, "scoring", AppConfig.create("scoring"))
    for registry in REGISTRIES:
        monkeypatch.setattr(registry, "_items", {})
        monkeypatch.setattr(registry, "_discovered", False)
    yield
    for name in ("scoring", "scoring.facility_parts"):
        sys.modules.pop(name, None)


def test_lending_itself_registers_nothing():
    assert [dict(registry) for registry in REGISTRIES] == [{}, {}, {}]


def test_what_an_app_registers_in_the_released_way_is_shown_in_order(db, officer, added_app):
    facility = make_facility(officer)
    overview = visit(officer, reverse("lending:desk")).text()
    assert "Open deadlines Collateral Scores Bank statements Amounts to debit Portfolio" in overview
    page = visit(officer, facility)
    assert "Payment schedule, PDF Payment schedule, XLSX" in page.text()
    assert "The customer's total exposure Score Posted dues Journal" in page.text()
    assert page.text(f"//a[@href='/scores/{facility.pk}/']") == "Score"
    assert "Rated B" in page.text()
