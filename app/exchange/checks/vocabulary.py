"""The words that a project adds to the vocabulary."""

from collections.abc import Iterator

from app.exchange.document import Document, Unique
from app.railway import expressions
from app.railway.phrases import phrase
from app.railway.vocabulary import Instruction, Vocabulary


def check_vocabulary(vocabulary: Vocabulary, document: Document) -> None:
    if "vocabulary" not in document.data:
        return
    for group in ("indications", "commands"):
        patterns = Unique(document)
        for place, written in document.sound_items(("vocabulary", group)):
            pattern = written["pattern"]
            patterns.claim(
                pattern, (*place, "pattern"), phrase("the pattern {pattern}", pattern=pattern)
            )
            if group == "commands":
                for role in _unknown_roles(Instruction.model_validate(written), vocabulary):
                    message = phrase(
                        "no indication gives the object of {pattern} the role {role}",
                        pattern=pattern,
                        role=role,
                    )
                    document.add((*place, "expects"), message)


def _unknown_roles(word: Instruction, vocabulary: Vocabulary) -> Iterator[str]:
    """A misspelt role is never on, so its negation would show the command done at once."""
    kind = word.object.partition(":")[0]
    for role in expressions.names_in(expressions.parse(word.expects)) if word.expects else ():
        if not (kind and vocabulary.role(kind, role)) and (kind, role) != ("lamp", "on"):
            yield role
