"""A page's form, sent as a browser would send it."""

from urllib.parse import urljoin

import lxml.html
from django.test import Client


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def text_of(response):
    return " ".join(lxml.html.fromstring(response.content.decode()).text_content().split())


class Tab:
    """The page's first form that has the field `having`, or that posts to `action`."""

    def __init__(self, client, address, *, having=None, action=None):
        self.client, self.address, self.having, self.action = client, address, having, action
        self.show(client.get(address))

    def show(self, response):
        """Take the form from an answer, as the browser does with a refused or previewed one."""
        self.page = lxml.html.fromstring(response.content.decode())
        form = next(
            form
            for form in self.page.forms
            if form.method == "POST" and (self.having in form.inputs or form.action == self.action)
            if self.having is None or self.having in form.inputs
        )
        self.target = urljoin(self.address, form.action or "").partition("#")[0]
        self.values = {}
        for name, value in form.form_values():
            self.values.setdefault(name, []).append(value)

    def send(self, client=None, **typed):
        """None unticks a box. The form stays as it was, as after the Back button."""
        values = {name: value for name, value in (self.values | typed).items() if value is not None}
        return (client or self.client).post(self.target, values)
