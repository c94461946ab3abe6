"""The demo organisation. Each app adds its made-up records in a `demo` module."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from core.models import Organisation, Role, User
from core.registry import Registry

NAME = "Demo organisation"


@dataclass(frozen=True)
class Demo:
    organisation: Organisation
    today: date
    viewer: User
    officer: User
    approver: User
    administrator: User


@dataclass(frozen=True)
class DemoPart:
    """`build` runs on every start, perhaps months after the last, and adds only what is lacking."""

    build: Callable[[Demo], None]
    order: int = 50


DEMO_PARTS: Registry[DemoPart] = Registry("demo")


def _account(organisation: Organisation, role: Role, password: str) -> User:
    name = f"demo-{role}"
    user, _ = User.objects.get_or_create(
        organisation=organisation, username=name, defaults={"email": f"{name}@example.org"}
    )
    user.role, user.is_active = role, True
    # Importing official figures takes a site administrator. The demo's administrator is one
    # only while no real organisation could be harmed by it.
    alone = not Organisation.objects.filter(is_demo=False).exists()
    user.is_superuser = alone and role == Role.ADMINISTRATOR
    user.set_password(password)
    user.save()
    return user


@transaction.atomic
def build_demo(*, today: date, password: str) -> Demo:
    organisation, _ = Organisation.objects.get_or_create(is_demo=True, defaults={"name": NAME})
    demo = Demo(organisation, today, *(_account(organisation, role, password) for role in Role))
    for part in sorted(DEMO_PARTS.values(), key=lambda part: part.order):
        part.build(demo)
    return demo
