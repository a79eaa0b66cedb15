"""How much of the project a server runs, and by what links it hears it."""

from typing import Any

from app.link import Link, LinkOptions
from app.live.frames import Json
from app.plugins import find_backend
from app.railway.model import ProjectModel
from app.railway.project import LinkSettings


class Reach:
    """All of it, by its own links."""

    acts = True
    """False leaves out every route by which a person could act on the railway."""

    def __init__(self) -> None:
        self.elsewhere: dict[str, str] = {}
        """The names of the stations that the last `cut` left out, by id."""

    def cut(self, model: ProjectModel) -> ProjectModel:
        """What to run of a published version. It may block."""
        return model

    def link(self, name: str, settings: LinkSettings) -> tuple[type[Link[Any]], LinkOptions]:
        backend = find_backend(settings.backend)
        return backend, backend.options_type.model_validate(settings.options)

    def health(self) -> Json:
        """What it adds to the server's account of itself, or corrects in it."""
        return {}
