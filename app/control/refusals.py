"""Why something was not done: a stable code for programs and a sentence for people."""

from typing import NamedTuple

from app.railway.phrases import Phrase


class Cause(NamedTuple):
    reason: str
    text: Phrase
    object: str | None = None
    """The obstacle, to be shown on the plan."""


class Refusal(Exception):
    """Refused in the present state."""

    def __init__(self, reason: str, text: Phrase, object_id: str | None = None) -> None:
        super().__init__(text.say())
        self.cause = Cause(reason, text, object_id)


class Forbidden(Refusal):
    """This user may never do it."""


class NotFound(Refusal):
    pass


class Invalid(Refusal):
    """The request is malformed, or names something that the project does not have."""


class Unavailable(Refusal):
    """The system itself is at fault."""


def refuse_if(cause: Cause | None) -> None:
    if cause:
        raise Refusal(*cause)
