"""The audit in words."""

from app.control.audit import AuditEntry
from app.railway.phrases import N_, phrase
from app.storage.audit import COMMAND_LINE
from app.web.journals.statuses import Status
from app.web.journals.table import Entry
from app.web.journals.wording import Wording, one_line
from app.web.roles import POSTS

SUBJECTS = {
    "draft": Status(N_("project draft")),
    "version": Status(N_("project version"), "busy"),
    "user": Status(N_("user account")),
    "session": Status(N_("sign-in session")),
    "token": Status(N_("API token")),
}
_TITLES = {role.value: post.title for role, post in POSTS.items()}


def author(entry: Entry[AuditEntry], words: Wording) -> str:
    name = entry.item.user
    return words.translate(name) if name == COMMAND_LINE else name


def change(entry: Entry[AuditEntry], words: Wording) -> str:
    text = entry.item.text
    values = dict(text.values)
    for key, value in text.values.items() if entry.status == "user" else ():
        codes = str(value).split(", ")
        if key in ("old_roles", "roles"):
            values[key] = ", ".join(words.translate(_TITLES.get(role, role)) for role in codes)
        elif key in ("old_stations", "stations"):
            values[key] = ", ".join(map(words.station, codes))
    said = [text._replace(values=values)]
    if entry.item.token:
        said.append(phrase("Done with the API token '{name}'.", name=entry.item.token))
    return one_line(" ".join(map(words.say, said)))
