"""The admin as a browser uses it: a form is sent with the values that its page holds."""

import lxml.html
from django.test import Client
from django.urls import reverse

ALL_CONDITIONS = [f"2.1.{number}" for number in range(1, 8)]


class Page:
    def __init__(self, client, response):
        assert response.status_code == 200, response.status_code
        self.client, self.path = client, response.request["PATH_INFO"]
        self.html = lxml.html.fromstring(response.content.decode())

    def text(self, path="//main"):
        found = " ".join(" ".join(node.itertext()) for node in self.html.xpath(path))
        return " ".join(found.split())

    def error(self, field):
        return self.text(f"//*[@data-field='{field}']/ul")

    def press(self, button, /, **typed):
        (pressed,) = self.html.xpath(f"//main//button[normalize-space()='{button}']")
        name = pressed.get("form")
        form = self.html.get_element_by_id(name) if name else next(pressed.iterancestors("form"))
        data = {}
        for field, value in form.form_values():
            data.setdefault(field, []).append(value)
        data |= typed | ({pressed.get("name"): pressed.get("value")} if pressed.get("name") else {})
        action = (form.get("action") or "").partition("#")[0] or self.path
        return Page(self.client, self.client.post(action, data, follow=True))


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def visit(user, address, *args, **query):
    """`address` is a row, a path or the name of a lending screen."""
    if not isinstance(address, str):
        address = address.get_absolute_url()
    elif not address.startswith("/"):
        address = reverse(f"admin:lending_{address}", args=args)
    client = signed_in(user)
    return Page(client, client.get(address, query))
