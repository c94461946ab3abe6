"""An office proxy on loopback. It tunnels to loopback only, and may ask for a password."""

import base64
import select
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _Handler(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        proxy, (host, _, port) = self.server.proxy, self.path.partition(":")
        expected = f"Basic {base64.b64encode(proxy.login.encode()).decode()}"
        if proxy.login and self.headers.get("Proxy-Authorization") != expected:
            self.send_error(407)
        elif host != "127.0.0.1":
            self.send_error(403)
        else:
            proxy.tunnels.append(self.path)
            with socket.create_connection((host, int(port))) as far:
                self.send_response(200)
                self.end_headers()
                self._relay({far: self.connection, self.connection: far})

    @staticmethod
    def _relay(other_end):
        while ready := select.select(list(other_end), [], [], 5)[0]:
            for end in ready:
                if not (data := end.recv(65536)):
                    return
                other_end[end].sendall(data)

    def log_message(self, *arguments):
        pass


class Proxy:
    def __init__(self):
        self.login, self.tunnels = "", []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.proxy = self
        self.address = f"127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()
