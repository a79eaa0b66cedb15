"""Files saved another way, and files that must be refused."""

import pytest

from app.exchange.layouts.railml import document
from app.exchange.problems import ProjectError
from tests.exchange.layouts.railml_files import File, imported, loop

TEXT = loop().text()


def refusal(text):
    with pytest.raises(ProjectError) as caught:
        imported(text if isinstance(text, bytes) else text.encode())
    (problem,) = caught.value.problems
    return problem.line, problem.message


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        TEXT.replace("UTF-8", "windows-1251").encode("cp1251"),
        TEXT.replace("UTF-8", "UTF-16").encode(),
        ("\n\n" + TEXT).replace("\n", "\r\n").encode(),
        TEXT.replace('"Both"', '" both "').encode(),
    ],
    ids=range(8),
)
def test_saved_another_way(data):
    assert imported(data).files == imported(TEXT.encode()).files


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('intrinsicCoord="0.9"', 'pos="4OO"', "signalIS 'isН': pos '4OO' is no place on"),
        ('intrinsicCoord="0.9"', 'pos="900"', "netElement 'w0', which is 500 m long"),
        ('intrinsicCoord="0.9"', 'intrinsicCoord="nan"', "intrinsicCoord 'nan' is no place"),
        ('netElementRef="w1"', 'netElementRef="w9"', "there is no netElement 'w9'"),
        ('"reverse"', '"up"', "applicationDirection is 'up'"),
        ('elementB ref="m"', 'elementB ref="q"', "elementB: there is no netElement 'q'"),
        ('positionOnA="1"', 'positionOnA="0.5"', "positionOnA is '0.5', not 0 or 1"),
        ('"Both"', '"Yes"', "navigability is 'yes'"),
        ('id="isЧ"', 'id="isН"', "this id is already used on line"),
        ("</signalsIL>", "</signals>", "not well-formed XML: mismatched tag"),
        ("schemas/3.2", "schemas/2013", "export it as railML 3.1 or 3.2"),
        ("<railML ", '<railml version="2.4" ', "this is railML '2.4'"),
        ("<railML ", "<svg ", "this XML is not railML: its root is 'svg'"),
        ("UTF-8", "runes", "the encoding 'runes' is unknown"),
        ("<railML ", '<!DOCTYPE r [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><railML ', "XML entity"),
        ("<signalsIL>", "<a>" * 200, "nested over 100 deep"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    line, message = refusal(TEXT.replace(old, new, 1))
    assert cause in message
    assert line == TEXT.count("\n", 0, TEXT.index(old)) + 1


def test_an_undeclared_code_page_is_not_guessed():
    assert "is not UTF-8; save the file as UTF-8" in refusal(TEXT.encode("cp1251"))[1]


def test_too_many_elements(monkeypatch):
    monkeypatch.setattr(document, "MAX_ELEMENTS", 50)
    assert "over 50 elements" in refusal(TEXT)[1]


def test_no_track():
    assert "describes no track" in refusal(File().text())[1]


def test_relations_that_no_junction_has():
    f = File()
    for pair in (("a1", "b0"), ("b0", "c0"), ("c0", "a1")):
        f.relate(*pair)
    assert "between 'a', 'b', 'c' make no point, slip or crossing" in refusal(f.text())[1]
