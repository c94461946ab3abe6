"""Every route of the site, and an address for each over the rows in the database."""

import re
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

import lxml.html
from django.apps import apps
from django.conf import settings
from django.test import Client
from django.urls import NoReverseMatch, Resolver404, URLResolver, get_resolver, resolve, reverse

from core.alerts.selectors import subscription_of
from indexation.sharing.models import SharedLink
from tests.support.api import token_for
from tests.support.documents import body

EXPORT = re.compile(r"export=|/(csv|xlsx)/|/api/.*/export/")


@dataclass(frozen=True)
class Route:
    name: str
    parameters: tuple[str, ...]
    view: object

    @property
    def is_api(self):
        return self.name.startswith("api:")

    def models_for(self, parameter):
        """The models whose id the parameter may be, by the naming that architecture.md asks."""
        if parameter == "pk" and self.is_api:
            return [self.view.cls.queryset.model]
        if parameter == "object_id" and hasattr(self.view, "model_admin"):
            return [self.view.model_admin.model]
        name = parameter.removesuffix("_id").replace("_", "")
        found = [model for model in apps.get_models() if model._meta.model_name.endswith(name)]
        return sorted(
            found if parameter.endswith("_id") else [],
            key=lambda model: (
                model._meta.app_label not in f"{self.name} {self.view.__module__}",
                model._meta.model_name != name,
            ),
        )[:1]


class Answer(NamedTuple):
    status: int
    is_page: bool


def _is_owned(model):
    return any(field.name == "organisation" for field in model._meta.fields)


def routes(resolver=None, prefix="", inherited=()):
    for entry in (resolver or get_resolver()).url_patterns:
        parameters = (*inherited, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            namespace = f"{entry.namespace}:" if entry.namespace else ""
            yield from routes(entry, prefix + namespace, parameters)
        else:
            view = entry.callback
            yield Route(prefix + entry.name if entry.name else name_of(view), parameters, view)


def name_of(view):
    view = getattr(view, "view_class", view)
    return f"{view.__module__}.{view.__name__}"


def route_name(address):
    try:
        match = resolve(urlsplit(address).path)
    except Resolver404:
        return None
    return match.view_name if match.url_name else name_of(match.func)


def visitor(user=None):
    """A client that the pages know by its session and the API by its token."""
    if user is None:
        return Client()
    client = Client(headers={"Authorization": f"Bearer {token_for(user)}"})
    client.force_login(user)
    subscription_of(user)  # made on first reading, which would otherwise count as a change
    return client


def is_page(response):
    return response.get("Content-Type", "").startswith("text/html") and response.status_code == 200


def _targets(address, response):
    """Where the page's links and forms lead."""
    page = lxml.html.fromstring(body(response))
    for target in page.xpath("//a/@href | //form/@action | //@formaction | //input/@value"):
        target = target.removeprefix(settings.RATEBOOK_URL).removeprefix("http://testserver")
        if re.match(r"[/?]|\.\./", target):
            yield urljoin(address, target).partition("#")[0]


def _kind(address):
    """Addresses that differ only in a row's id are of one kind."""
    path, _, query = address.partition("?")
    return re.sub(r"/\d+(?=/|$)", "/#", path), tuple(re.findall(r"export=\w+", query))


def _crawl(client, starts, exports):
    queue, found, dead = deque((None, start) for start in starts), {}, []
    while queue:
        source, address = queue.popleft()
        kind = _kind(address)
        if kind in found or not route_name(address) or (EXPORT.search(address) and not exports):
            continue
        response = client.get(address)
        if response.status_code == 404 and not source:
            continue
        if response.status_code == 404:
            dead.append(f"{source} links to {address}")
        found[kind] = address, Answer(response.status_code, is_page(response))
        if is_page(response):
            queue += ((address, target) for target in _targets(address, response))
    assert not dead, dead
    return dict(found.values())


def _rows(model, organisation):
    if model is type(organisation):
        return [organisation.pk]
    rows = model._default_manager.order_by("pk").values_list("pk", flat=True)
    own = rows.filter(organisation=organisation) if _is_owned(model) else None
    # From both ends: a route may take only some of a model's rows, as a customer's of the parties.
    ids = list(own or rows)
    return list(dict.fromkeys(ids[:12] + ids[-12:]))


def _samples(user):
    """Values for the parameters that are no row's id."""
    return {
        "kind": ["figures"],
        "token": SharedLink.objects.values_list("token", flat=True),
        "calendar_key": [subscription_of(user).calendar_key],
    }


def _guesses(route, organisation, samples):
    choices = [{}]
    for parameter in route.parameters:
        models = route.models_for(parameter)
        values = _rows(models[0], organisation) if models else samples.get(parameter, [])
        choices = [choice | {parameter: value} for choice in choices for value in values]
    for choice in choices:
        try:
            yield reverse(route.name, kwargs=choice)
        except NoReverseMatch:
            continue


def crawl(user, *, exports=True):
    """What the user reaches by links and by the ids of rows: one address of every kind."""
    samples = _samples(user)
    guesses = [one for route in routes() for one in _guesses(route, user.organisation, samples)]
    return _crawl(visitor(user), ["/", *guesses], exports)
