"""XML from outside: no document type, so no entities, and limits on depth and size."""

from collections.abc import Callable, Iterable, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.problems import TableError

_PIECE = 1 << 16


def too_intricate() -> TableError:
    return TableError(_("The XML is nested too deeply or holds too many elements."))


def _refuse_document_type(*declaration: object) -> None:
    raise TableError(_("XML with a document type declaration (DOCTYPE) is not accepted."))


def feed_xml(
    chunks: Iterable[bytes],
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> Iterator[None]:
    """Call the handlers, pausing after each chunk. Names keep their prefix, as in `x:row`."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_document_type
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    fed = 0
    try:
        for chunk in chunks:
            parser.Parse(chunk if fed else chunk.lstrip(b" \t\r\n"), False)
            fed += len(chunk)
            # Expat keeps an unfinished tag whole and scans it again with every chunk.
            if fed - parser.CurrentByteIndex > limits.LINE_CHARACTERS:
                raise too_intricate()
            yield
        parser.Parse(b"", True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise TableError(
            _("The XML is damaged or cut short at line %(line)s.")
            % {"line": parser.CurrentLineNumber}
        ) from error
    yield


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


class _Tree:
    def __init__(self, wanted: tuple[str, ...]) -> None:
        self.wanted = wanted
        self.builder = TreeBuilder()
        self.open: list[tuple[Element, int]] = []
        self.finished: list[Element] = []
        self.held = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.open.append((self.builder.start(local_name(name), attributes), self.held))
        self.held += 1
        if len(self.open) > limits.XML_DEPTH or self.held > limits.XML_ELEMENTS:
            raise too_intricate()

    def end(self, name: str) -> None:
        element, held_before = self.open.pop()
        self.builder.end(element.tag)
        if element.tag in self.wanted or not (self.wanted or self.open):
            self.finished.append(element)
            self.held = held_before
            if self.open:
                del self.open[-1][0][-1]


def xml_elements(content: bytes | Iterable[bytes], *names: str) -> Iterator[Element]:
    """Each element of these names as it ends, taken out of its parent so that memory stays flat.

    Tags have no namespace. With `"Ntry", "Stmt"`, a statement comes after its entries and
    without them.
    """
    if isinstance(content, bytes):
        whole = content
        content = (whole[at : at + _PIECE] for at in range(0, len(whole), _PIECE))
    tree = _Tree(names)
    for _pause in feed_xml(content, tree.start, tree.end, tree.builder.data):
        yield from tree.finished
        tree.finished.clear()


def parse_xml(content: bytes | Iterable[bytes]) -> Element:
    """The root of a document small enough to hold whole. Tags have no namespace."""
    (root,) = xml_elements(content)
    return root
