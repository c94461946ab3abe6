"""A document as plain text blocks, which `pdf` and `word` lay out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def printable(text: object) -> str:
    """Without the control characters that XML cannot hold."""
    return _CONTROL.sub(" ", str(text))


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Facts:
    """Labels with their values."""

    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Grid:
    """A table. `numeric` columns are right-aligned; the `wide` one takes the spare width."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    wide: int | None = 0
    total: Sequence[str] = ()


@dataclass(frozen=True)
class Signatures:
    """Side by side: for each signer, a heading and the lines above the signature."""

    signers: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Picture:
    """A chart from `core.charts`. DOCX leaves it out."""

    svg: str


Block = Heading | Paragraph | Facts | Grid | Signatures | Picture


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    footer: str = ""
    landscape: bool = False
