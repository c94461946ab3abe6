import socket

import pytest

from tests.support.installations import Installation, printed_password, sign_in

pytestmark = pytest.mark.sqlite


def test_the_demo_serves_and_can_be_run_twice(tmp_path):
    demo = Installation(tmp_path)
    demo.run("demo", "--no-serve")
    counted = ["contracts.Contract", "contracts.Order", "lending.Facility", "series.StoredFigure"]
    before = demo.run("dumpdata", *counted).count('"model"')
    with demo.serving("demo") as (web, output):
        assert str(web.base_url) in output
        for role in ("viewer", "officer", "approver", "administrator"):
            web.cookies.clear()
            assert "This is a demo" in sign_in(web, f"demo-{role}", printed_password(output)).text
        assert web.get("/static/core/ratebook.css").status_code == 200
    assert demo.run("dumpdata", *counted).count('"model"') == before > 0


def test_a_taken_port_is_refused_before_any_password_changes(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = Installation(tmp_path).attempt("demo", "--port", taken.getsockname()[1])
    assert refused.returncode != 0
    assert "taken by another program" in refused.stderr
    assert "Password" not in refused.stdout
