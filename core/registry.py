from collections.abc import Iterator, Mapping
from typing import TypeVar

from django.conf import settings
from django.utils.module_loading import autodiscover_modules

T = TypeVar("T")


def discover(module: str) -> None:
    """Imports the module of that name, or of its released name, from every installed app."""
    autodiscover_modules(module)
    if released := settings.RELEASED_REGISTRATION_MODULES.get(module):
        autodiscover_modules(released)


class Registry(Mapping[str, T]):
    """What the apps above offer to a layer below, which must not import them.

    On first use it imports the module of the given name from every installed app; those modules
    call `add`.
    """

    def __init__(self, module: str) -> None:
        self._module = module
        self._items: dict[str, T] = {}
        self._discovered = False

    def add(self, key: str, item: T) -> None:
        if key in self._items:
            raise ValueError(f"{key!r} is registered twice among the {self._module} modules")
        self._items[key] = item

    def _all(self) -> dict[str, T]:
        if not self._discovered:
            discover(self._module)
            self._discovered = True
        return self._items

    def __getitem__(self, key: str) -> T:
        return self._all()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def __len__(self) -> int:
        return len(self._all())
