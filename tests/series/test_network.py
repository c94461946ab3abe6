"""An office's network: its own certificate authority, its proxy, and being told to wait."""

import ssl
from contextlib import closing

import pytest
import trustme
from django.core.management import CommandError

from series.publishers import client, http
from tests.support.figures import exported
from tests.support.proxy import Proxy
from tests.support.publishers import Publishers, Reply

RATE = {"2022-07-22": "-0.581"}


@pytest.fixture
def authority(pull, settings, tmp_path):
    """The ECB is served over TLS, under an authority that the system does not trust yet."""
    issuer, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    issuer.issue_cert("127.0.0.1").configure_cert(context)
    issuer.cert_pem.write_to_path(path := tmp_path / "office.pem")
    with closing(Publishers(context)) as secure:
        secure.publish("estr", RATE)
        settings.RATEBOOK_ECB_URL = secure.env["RATEBOOK_ECB_URL"]
        yield str(path)


@pytest.fixture
def proxy(authority, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    with closing(Proxy()) as running:
        yield running


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(client.time, "sleep", (taken := []).append)
    return taken


def test_a_certificate_is_trusted_once_the_system_trusts_it(authority, pull, monkeypatch):
    with pytest.raises(CommandError, match="certificate was not trusted"):
        pull("estr")
    # Stands for the system's store, which a test must not change.
    monkeypatch.setattr(
        ssl.SSLContext, "set_default_verify_paths", lambda it: it.load_verify_locations(authority)
    )
    pull("estr")
    assert exported("estr") == RATE


def test_the_proxy_of_the_settings_is_used_with_its_password(proxy, pull, settings):
    proxy.login = "office:secret"
    settings.RATEBOOK_PROXY_URL = f"http://office:wrong@{proxy.address}"
    with pytest.raises(CommandError, match=r"proxy.*407") as raised:
        pull("estr")
    assert "wrong" not in str(raised.value)
    settings.RATEBOOK_PROXY_URL = f"http://office:secret@{proxy.address}"
    pull("estr")
    assert (exported("estr"), len(proxy.tunnels)) == (RATE, 1)


def test_a_proxy_address_that_cannot_be_used_is_named(proxy, pull, settings):
    settings.RATEBOOK_PROXY_URL = f"ftp://{proxy.address}"
    with pytest.raises(CommandError, match="address of the proxy"):
        pull("estr")


@pytest.mark.parametrize(("exempt", "tunnels"), [("", 1), ("127.0.0.1", 0)])
def test_the_systems_proxy_is_used(proxy, pull, monkeypatch, exempt, tunnels):
    monkeypatch.setattr(http, "_LOOPBACK", ())
    monkeypatch.setenv("HTTPS_PROXY", f"http://{proxy.address}")
    monkeypatch.setenv("NO_PROXY", exempt)
    pull("estr")
    assert (exported("estr"), len(proxy.tunnels)) == (RATE, tunnels)


@pytest.mark.parametrize(
    ("header", "seconds"), [("20", 20), ("Mon, 25 Jul 2022 09:00:45 GMT", 45), ("soon", 0)]
)
def test_a_short_wait_is_kept(publishers, pull, clock, pauses, header, seconds):
    clock.move_to("2022-07-25 09:00Z", tick=False)
    publishers.publish("estr", RATE)
    publishers.fail("ecb", Reply("Slow down", 429, retry_after=header), times=1)
    pull("estr")
    assert (exported("estr"), pauses) == (RATE, [seconds])


def test_a_long_wait_is_kept_across_pulls_and_series(publishers, pull, clock, pauses):
    publishers.publish("estr", RATE)
    publishers.fail("ecb", Reply("Down", 503, retry_after="14400"), times=1)
    for moment in ("09:00", "12:59"):
        clock.move_to(f"2022-07-25 {moment}Z")
        with pytest.raises(CommandError, match="not to be asked again before 2022-07-25 16:00"):
            pull("estr", "eonia")
    assert (len(publishers.requests), pauses) == (1, [])
    clock.move_to("2022-07-25 13:01Z")
    pull("estr")
    assert exported("estr") == RATE
