import httpx
import pytest

from tests.support.databases import migrated_installation
from tests.support.installations import Installation

pytestmark = pytest.mark.sqlite

ADDRESS = "https://ratebook.example.org"


def test_the_deployment_check_is_clean(tmp_path):
    site = Installation(tmp_path, RATEBOOK_URL=ADDRESS)
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "WARNING")


def test_plain_http_is_refused_off_loopback(tmp_path):
    refused = Installation(tmp_path, RATEBOOK_URL="http://ratebook.example.org").attempt("migrate")
    assert refused.returncode != 0
    assert "RATEBOOK_URL must start with https://" in refused.stderr


def test_the_site_works_behind_a_proxy_that_ends_tls(tmp_path):
    site = migrated_installation(tmp_path, RATEBOOK_URL=ADDRESS)
    with site.serving("serve", "--trusted-proxy", "127.0.0.1") as (web, _):
        web.follow_redirects = False
        web.headers["Host"] = httpx.URL(ADDRESS).host
        plain = web.get("/accounts/login/", headers={"X-Forwarded-Proto": "http"})
        assert plain.headers["Location"] == f"{ADDRESS}/accounts/login/"
        page = web.get("/accounts/login/", headers={"X-Forwarded-Proto": "https"})
    assert page.status_code == 200
    assert "Secure" in page.headers["Set-Cookie"]
    assert "max-age" in page.headers["Strict-Transport-Security"]
