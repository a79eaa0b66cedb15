"""From the roles that objects show to the impulses that a KP reads."""

from app.railway.expressions import AllOf, Expression, Not
from app.railway.impulses import Inputs
from app.railway.model import StationModel


def lit(**roles: bool) -> set[str]:
    return {role for role, on in roles.items() if on}


class Panel:
    def __init__(self, model: StationModel) -> None:
        self._model = model
        self._on: set[str] = set()
        self._shown: dict[str, set[str]] = {}
        self._held: frozenset[str] = frozenset()
        self._phases: tuple[Inputs, Inputs] | None = None
        self.steady: Inputs | None = None
        """What `inputs` last gave, while it would give the same in either phase."""

    def show(self, object_id: str, roles: set[str]) -> None:
        """Light these roles of an object and no others. Whatever is not wired is passed over."""
        if self._shown.get(object_id) == roles or object_id not in self._model.objects:
            return
        self._shown[object_id] = roles
        self._phases = self.steady = None
        # A binding with no meaning is the negation of another, and follows by itself.
        item = self._model.objects[object_id]
        wired = [b for b in item.bindings if b.meaning or item.kind == "lamp"]
        for binding in wired:
            if binding.role not in roles:
                self._drive(binding.expression, False)
        first = {b.role: b.expression for b in reversed(wired) if b.role in roles}
        for expression in first.values():
            self._drive(expression, True)

    def hold(self, impulses: set[str]) -> None:
        """Keep these impulses on, whatever their objects show."""
        if impulses != self._held:
            self._held = frozenset(impulses)
            self._phases = self.steady = None

    def inputs(self, *, bright: bool) -> Inputs:
        """`bright` is the phase of the flashing ones."""
        if self._phases is None:
            on, encode = self._on | self._held, self._model.table.encode
            inputs = encode(on)
            self._phases = encode(on, lit=False) if inputs.flashing.value else inputs, inputs
            self.steady = None if inputs.flashing.value else inputs
        return self._phases[bright]

    def _drive(self, expression: Expression, value: bool) -> None:
        if isinstance(expression, str):
            (self._on.add if value else self._on.discard)(expression)
        elif isinstance(expression, Not):
            self._drive(expression.term, not value)
        else:
            takes_all = isinstance(expression, AllOf) == value
            for term in expression.terms if takes_all else expression.terms[:1]:
                self._drive(term, value)
