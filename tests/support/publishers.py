"""The publishers on loopback, each as strict and as odd as the real one.

    def test_it(publishers):                    # import the fixture; it sets the root addresses
        publishers.publish("lt-hicp", {"2022-06": "139.02"}, base=2015)
        publishers.fail("nbp", "html")          # or "busy", "silent", "cut", or a Reply
        processes.env |= publishers.env         # for child processes

A figure may be published at any time, also while a worker is pulling.
"""

import socket
import threading
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support import publisher_services as services
from tests.support.publisher_services import Reply

_WEB_PAGE = Reply("<!DOCTYPE html><html><body>Down for maintenance</body></html>", 200, "text/html")
_CANNED = {"html": _WEB_PAGE, "busy": Reply("Service Unavailable", 503)}


@dataclass(frozen=True)
class Request:
    publisher: str
    path: str
    query: dict


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        _, name, path = url.path.split("/", 2)
        request = Request(name, f"/{path}", dict(parse_qsl(url.query)))
        publishers = self.server.publishers
        fault = publishers.note(request)
        if fault == "silent":
            publishers.released.wait()
            return
        if "Ratebook" not in self.headers.get("User-Agent", ""):
            reply = Reply("Forbidden", 403)
        else:
            reply = fault if isinstance(fault, Reply) else _CANNED.get(fault)
        with suppress(ConnectionError):
            self._send(reply or publishers.answer(request), cut=fault == "cut")

    def _send(self, reply, *, cut):
        body = reply.body if isinstance(reply.body, bytes) else reply.body.encode()
        self.send_response(reply.status)
        self.send_header("Content-Type", reply.content_type)
        self.send_header("Content-Length", str(len(body)))
        if reply.location:
            self.send_header("Location", reply.location)
        if reply.retry_after:
            self.send_header("Retry-After", reply.retry_after)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut else body)

    def log_message(self, *arguments):
        pass


class Publishers:
    def __init__(self, tls=None):
        self.gus = services.Gus()
        self.osp, self.eurostat = services.Portal(), services.Eurostat()
        self.nbp, self.ecb, self.bundesbank = services.Nbp(), services.Ecb(), services.Bundesbank()
        self.requests = []
        self.released = threading.Event()
        self._faults = defaultdict(list)
        self._lock = threading.Lock()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.publishers = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        # Bound and never listening, so that a connection to it is refused.
        self._closed = socket.socket()
        self._closed.bind(("127.0.0.1", 0))
        self.env = self._addresses(self._server.server_port, "https" if tls else "http")
        self.offline_env = self._addresses(self._closed.getsockname()[1])
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    @staticmethod
    def _addresses(port, scheme="http"):
        names = ("osp", "eurostat", "nbp", "ecb", "bundesbank", "gus")
        root = f"{scheme}://127.0.0.1:{port}"
        return {f"RATEBOOK_{name.upper()}_URL": f"{root}/{name}" for name in names}

    def publish(self, code, values, *, base=None, flash=False):
        """Put `{"2022-06": "139.02"}` where the official series with this code is pulled from."""
        with self._lock:
            if code == "lt-hicp":
                self.eurostat.put(values, unit=f"I{base % 100}", flash=flash)
            elif code == "lt-cpi":
                self.osp.put("S7R260_M2020121" if base == 2015 else "S7R330_M2020121_2", values)
            elif code == "lt-cpi-annual":
                self.osp.put("S7R121_M2020103_1", values, LYGINIMAS="palyg_pm")
            elif code.startswith("pl-"):
                self.gus.put(code, values)
            elif code.startswith("nbp-"):
                _, rate, currency = code.split("-")
                self.nbp.put({"ask": "c", "mid": "a"}[rate], currency.upper(), values)
            elif code.startswith("euribor-"):
                self.bundesbank.put(int(code.removeprefix("euribor-")[:-1]), values)
            else:
                self.ecb.put(code, values)

    def fail(self, publisher, fault, *, times=1000, after=0):
        """Answer `after` requests properly and the next `times` with the fault."""
        self._faults[publisher] = [None] * after + [fault] * times

    def mend(self, publisher):
        self._faults.pop(publisher, None)

    def asked(self, publisher):
        return [request for request in self.requests if request.publisher == publisher]

    def note(self, request):
        with self._lock:
            self.requests.append(request)
            faults = self._faults[request.publisher]
            return faults.pop(0) if faults else None

    def answer(self, request):
        with self._lock:
            return getattr(self, request.publisher).answer(request.path, request.query)

    def close(self):
        self.released.set()
        self._server.shutdown()
        self._server.server_close()
        self._closed.close()


@pytest.fixture
def publishers(settings):
    running = Publishers()
    for name, url in running.env.items():
        setattr(settings, name, url)
    settings.RATEBOOK_PULL_PAUSE_SECONDS = 0
    yield running
    running.close()
