import re
from collections import Counter

from app.web.i18n import LOCALE, catalogue
from tests.web.phrases import untranslated


def test_every_marked_string_has_its_russian():
    assert untranslated() == {}


def test_a_translation_keeps_the_names_of_its_values():
    names = re.compile(r"\{\w+\}").findall
    differing = [en for en, ru in catalogue("ru").items() if set(names(en)) != set(names(ru))]
    assert differing == []


def test_a_string_is_translated_in_one_file_only():
    files = [catalogue("ru", path.stem) for path in (LOCALE / "ru").glob("*.po")]
    assert [text for text, n in Counter(t for f in files for t in f).items() if n > 1] == []
