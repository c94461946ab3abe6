from itertools import count

from tests.support.api import api_client

_keys = count()


class Api:
    def __init__(self, user):
        self.client = api_client(user)

    def call(self, method, path, status, /, key=None, **body):
        send = getattr(self.client, method)
        headers = {"Idempotency-Key": key or str(next(_keys))}
        options = {} if method == "get" else {"data": body, "format": "json"}
        reply = send(f"/api/v1/lending/{path}", headers=headers, **options)
        assert reply.status_code == status, reply.content
        return reply.json() if reply.content else None
