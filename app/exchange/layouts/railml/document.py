"""A railML file's elements, without namespaces and with the line of each."""

import codecs
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from app.exchange.layouts.layout import MAX_ITEMS, LayoutError, not_encoded
from app.exchange.layouts.names import plain_text
from app.exchange.library_text import reworded
from app.exchange.problems import quote
from app.railway.phrases import Phrase, about, phrase

MAX_ELEMENTS = 10 * MAX_ITEMS
_MAX_DEPTH = 100
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{1,100}encoding\s*=\s*[\"']((?!(?i:utf))[\w.-]+)")
_VERSION = re.compile(r"railml\.org/schemas/(\d+)")


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    attributes: Mapping[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def id(self) -> str:
        return self.get("id")

    @property
    def name(self) -> str:
        """Its name, or else its entry in some register."""
        names = (child.get("name") for child in self.all("name", "assetName", "objectName"))
        entries = (child.get("entry") for child in self.all("designator"))
        return next(filter(None, map(plain_text, (*names, *entries))), "")

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def word(self, attribute: str) -> str:
        """One of an attribute's fixed values, in lower case."""
        return self.get(attribute).lower()

    def number(self, attribute: str) -> float | None:
        try:
            value = float(self.get(attribute))
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def within(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            yield from [child] if child.tag == tag else child.within(tag)

    def ref(self, tag: str, attribute: str = "ref") -> str:
        return next((child.get(attribute) for child in self.within(tag)), "")

    def fault(self, cause: Phrase) -> LayoutError:
        return LayoutError(about(self, cause), line=self.line)

    def __str__(self) -> str:
        return f"{self.tag} {quote(self.id)}" if self.id else self.tag


class Document:
    """Also the parser's target, so that a file is refused at the first sign of trouble."""

    def __init__(self, data: bytes) -> None:
        self._found: dict[str, list[Element]] = defaultdict(list)
        self._open = [Element("", {}, 0)]
        self._count = 0
        text = _decoded(data)
        body = text.lstrip()
        self._skipped = text.count("\n", 0, len(text) - len(body))
        parser = DefusedXMLParser(target=self, forbid_dtd=False)
        self._expat = parser.parser
        try:
            parser.feed(body)
            parser.close()
        except DefusedXmlException:
            cause = phrase(
                "the file declares an XML entity, which railML has no need of; remove it"
            )
            raise LayoutError(cause, line=self._line) from None
        except ParseError as error:
            cause = phrase(
                "this is not well-formed XML: {cause}", cause=reworded(str(ErrorString(error.code)))
            )
            raise LayoutError(cause, line=error.position[0] + self._skipped) from None

    def all(self, *tags: str) -> list[Element]:
        """Those with an id: the same tags also serve as references."""
        return [element for tag in tags for element in self._found[tag] if element.id]

    def any(self, tag: str) -> list[Element]:
        return self._found[tag]

    def by_id(self, *tags: str) -> dict[str, Element]:
        """An id need be unique only among these tags, which is all that some writers see to."""
        found: dict[str, Element] = {}
        for element in self.all(*tags):
            if (first := found.setdefault(element.id, element)) is not element:
                raise element.fault(
                    phrase("this id is already used on line {line}", line=first.line)
                )
            if len(found) > MAX_ITEMS:
                raise element.fault(
                    phrase("the file has over {limit} of these; divide it", limit=MAX_ITEMS)
                )
        return found

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        element = Element(tag.rpartition("}")[2], attributes, self._line)
        if not self._count:
            _check_root(element, tag)
        self._count += 1
        if self._count > MAX_ELEMENTS:
            raise element.fault(
                phrase("the file has over {limit} elements; divide it", limit=MAX_ELEMENTS)
            )
        if len(self._open) > _MAX_DEPTH:
            raise element.fault(phrase("elements are nested over {limit} deep", limit=_MAX_DEPTH))
        self._open[-1].children.append(element)
        self._open.append(element)
        self._found[element.tag].append(element)

    def end(self, _tag: str) -> None:
        self._open.pop()

    def data(self, text: str) -> None:
        if self._open[-1].tag == "title":
            self._open[-1].text = (self._open[-1].text + text)[:1000]

    @property
    def _line(self) -> int:
        return int(self._expat.CurrentLineNumber) + self._skipped


def _decoded(data: bytes) -> str:
    """A byte-order mark outranks the declaration, which editors do not keep up to date."""
    declared = _DECLARED.match(data[:1000])
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    encoding = next(marked, declared[1].decode() if declared else "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = not_encoded(data[error.start], encoding)
        raise LayoutError(cause, line=data.count(b"\n", 0, error.start) + 1) from None
    except (LookupError, UnicodeError):
        raise LayoutError(
            phrase("the encoding {encoding} is unknown; use UTF-8", encoding=quote(encoding))
        ) from None


def _check_root(root: Element, qualified: str) -> None:
    if root.tag.lower() != "railml":
        raise LayoutError(
            phrase("this XML is not railML: its root is {tag}", tag=quote(root.tag)), line=root.line
        )
    # The namespaces of railML 1 and 2 end in a year, and their root is in lower case.
    schema = _VERSION.search(qualified)
    version = root.get("version") or (schema[1] if schema else "3" if root.tag == "railML" else "2")
    if not version.startswith("3"):
        cause = phrase(
            "this is railML {version}, which is not read; export it as railML 3.1 or 3.2",
            version=quote(version),
        )
        raise LayoutError(cause, line=root.line)
