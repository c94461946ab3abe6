"""One GET, with limits on time and size."""

import math
import re
import ssl
import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime

import httpx
import truststore
from django.conf import settings
from django.utils import timezone

from series.publishers.faults import Fault, Offline, PassingFault

USER_AGENT = "Ratebook (contract indexation; fetches published figures)"

_CONNECT_SECONDS = 5
_SILENCES_IN_A_REPLY = 10  # bounds a reply that trickles in and is never silent for long
_REDIRECTS = 5
_LONGEST_RETRY_SECONDS = 24 * 3600
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}
_HTML = re.compile(rb"<(!doctype\s+html|html|head|body)[\s>]", re.IGNORECASE)
_LENGTH_HEADERS = ("Content-Length", "Transfer-Encoding")
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True, slots=True)
class Reply:
    url: str
    status: int
    content: bytes
    # Its length was announced, so a connection that broke would have been noticed.
    is_measured: bool = False
    retry_after: int = 0  # seconds

    @property
    def text(self) -> str:
        return self.content.decode("utf-8-sig", errors="replace")

    def require_success(self) -> None:
        if self.status != httpx.codes.OK:
            raise Fault("status", number=str(self.status), text=self.text)


def _client(host: str) -> httpx.Client:
    """With the system's certificates, among which an office keeps its own authority."""
    seconds = settings.RATEBOOK_PULL_TIMEOUT_SECONDS
    try:
        return httpx.Client(
            headers={"User-Agent": USER_AGENT},
            timeout=httpx.Timeout(seconds, connect=min(seconds, _CONNECT_SECONDS)),
            verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            proxy=settings.RATEBOOK_PROXY_URL or None,
            trust_env=host not in _LOOPBACK,
        )
    except (ValueError, ImportError, httpx.InvalidURL):
        # The error would show the address, and so its password.
        raise Fault("proxy_address") from None


def _retry_after(header: str) -> int:
    """It is given in seconds or as a moment. What is neither asks for no wait."""
    try:
        if header.isdecimal():
            seconds = int(header)
        else:
            moment = parsedate_to_datetime(header)
            moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
            seconds = math.ceil((moment - timezone.now()).total_seconds())
    except (ValueError, OverflowError):
        return 0
    return min(max(seconds, 0), _LONGEST_RETRY_SECONDS)


def _body(response: httpx.Response) -> bytes:
    deadline = time.monotonic() + settings.RATEBOOK_PULL_TIMEOUT_SECONDS * _SILENCES_IN_A_REPLY
    content = bytearray()
    for chunk in response.iter_bytes():
        content += chunk
        if len(content) > settings.RATEBOOK_PULL_MAX_BYTES:
            raise Fault("too_large")
        if time.monotonic() > deadline:
            raise PassingFault("timeout")
    return bytes(content)


def _follow(url: httpx.URL) -> Reply:
    with _client(url.host) as client:
        # httpx's own following would read a redirect's body without a limit.
        for _ in range(_REDIRECTS + 1):
            with client.stream("GET", url) as response:
                if response.next_request is None:
                    measured = any(name in response.headers for name in _LENGTH_HEADERS)
                    wait = _retry_after(response.headers.get("Retry-After", "").strip())
                    return Reply(str(url), response.status_code, _body(response), measured, wait)
                if response.next_request.url.scheme not in ("https", url.scheme):
                    break
                url = response.next_request.url
    raise Fault("redirect")


def _is_tls_failure(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLError):
        error = error.__cause__ or error.__context__
    return error is not None


def get(url: str, parameters: Mapping[str, str] | None = None) -> Reply:
    """Statuses whose meaning differs by publisher, such as 400 and 404, are left to the client."""
    try:
        reply = _follow(httpx.URL(url, params=parameters))
    except httpx.ProxyError as error:
        # A proxy that cannot reach the publisher answers 5xx; one that will not, 4xx.
        refused = str(error).startswith("4")
        raise (Fault("proxy", text=str(error)) if refused else Offline()) from error
    except (httpx.ConnectError, httpx.ConnectTimeout) as error:
        raise (Fault("tls") if _is_tls_failure(error) else Offline()) from error
    except (httpx.UnsupportedProtocol, httpx.InvalidURL) as error:
        raise Offline from error
    except httpx.TimeoutException as error:
        raise PassingFault("timeout") from error
    except httpx.RequestError as error:
        raise PassingFault("cut_short") from error
    if reply.status in _PASSING_STATUSES:
        busy = PassingFault("busy", number=str(reply.status))
        busy.retry_after = reply.retry_after
        raise busy
    if reply.status == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
        raise Fault("proxy", text=str(reply.status))
    if _HTML.search(reply.content[:300]):
        raise Fault("html", number=str(reply.status))
    return reply
