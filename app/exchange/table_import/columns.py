"""What the headings of a list mean."""

import re

from app.exchange.spreadsheets.grids import Row

NOTE = "note"

_HEADINGS = {
    "bit": "bit|input|бит|бита|разряд|разряда",
    "code": "code|command code|код|кода|код команды",
    "name": "name|impulse|impulse name|steady|indication|импульс|импульса|имя|название|наименование"
    "|обозначение|имя импульса|название импульса|наименование импульса|обозначение импульса|сигнал",
    "command": "command|command name|команда|имя команды|название команды|наименование команды",
    "object": "object|объект",
    "flashing": "flashing|flash|blinking|flashing impulse|flashing name|мигание|мигающий|миг"
    "|мигающий импульс|импульс мигания",
    "block": "block|блок|блока",
    "terminal": "terminal|pin|клемма|клеммы|контакт|контакта",
    "key": "key|ключ|ключа",
    "group": "group|гр|группа|группы",
    "array": "array|массив",
    "inverted": "inverted|inverse|инверсия|инверсный",
    "preliminary": "preliminary|предварительная|предварительная команда",
    "confirmed_by": "confirmed by|confirmation|подтверждение|подтверждается",
    NOTE: "|п п|пп|note|notes|comment|comments|remark|remarks|description|примечание|примечания"
    "|комментарий|комментарии|описание|назначение",
}
_MEANINGS = {word: column for column, words in _HEADINGS.items() for word in words.split("|")}
_FILLERS = {"no", "n", "number", "номер", "тс", "ту", "ts", "tu"}
_WORD = re.compile(r"[^\W_]+")

OF_TABLE = {
    "ts": ("bit", "name", "flashing", "block", "terminal", "array", "inverted"),
    "tu": ("code", "name", "block", "key", "preliminary", "confirmed_by"),
}


def meaning(heading: str) -> str:
    """Empty for a heading that is not known."""
    words = (word for word in _WORD.findall(heading.lower()) if word not in _FILLERS)
    return _MEANINGS.get(" ".join(words), "")


def list_kind(row: Row) -> str:
    """The table of which this row is the header; empty if it is no header."""
    found = set(map(meaning, row.texts.values()))
    if not found & {"name", "command"} or not found & {"bit", "code", "block", "terminal", "key"}:
        return ""
    return "tu" if found & {"command", "code", "key"} and "bit" not in found else "ts"
