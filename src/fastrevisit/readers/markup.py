"""XML, an element at a time.

ElementTree's own parser expands entities, and refuses the undeclared prefixes that real files have.
So expat is given ElementTree's builder directly.
"""

from collections.abc import Container, Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..errors import InputError

_AT_ONCE = 1 << 20  # characters


def elements_in(text: str, tags: Container[str]) -> Iterator[tuple[int, Element]]:
    """Yield each element that has one of these tags, after its line. No tag keeps its prefix.

    Errors leave naming the file to the caller.
    """
    parser = expat.ParserCreate()
    builder = TreeBuilder()
    open_lines: list[int] = []
    closed: list[tuple[int, Element]] = []

    def refuse_declarations(*_: Any) -> None:
        # Entities can be declared nowhere else, so none is ever expanded or fetched.
        raise InputError(f"line {parser.CurrentLineNumber}: a DOCTYPE is not read; delete it")

    def open_element(tag: str, attributes: dict[str, str]) -> None:
        open_lines.append(parser.CurrentLineNumber)
        builder.start(tag.rpartition(":")[2], attributes)

    def close_element(tag: str) -> None:
        element = builder.end(tag.rpartition(":")[2])
        line = open_lines.pop()
        if element.tag in tags:
            closed.append((line, element))

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_declarations
    parser.StartElementHandler = open_element
    parser.EndElementHandler = close_element
    parser.CharacterDataHandler = builder.data
    text = text.lstrip()
    for first in range(0, len(text), _AT_ONCE):
        try:
            parser.Parse(text[first : first + _AT_ONCE], first + _AT_ONCE >= len(text))
        except expat.ExpatError as error:
            raise InputError(f"is not valid XML: {error}") from None
        for line, element in closed:
            yield line, element
            element.clear()  # so that a long file's tree is never whole in memory
        closed.clear()
