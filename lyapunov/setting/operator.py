"""An operator of a model."""

from collections.abc import Sequence
from typing import Any

from lyapunov.classes import Sample, reading
from lyapunov.classes.linear import adjointness
from lyapunov.errors import InputError
from lyapunov.kernel import rules
from lyapunov.kernel.rules import Fact
from lyapunov.kernel.terms import Symbol, Term, variable
from lyapunov.setting import oracles
from lyapunov.setting.base import Setting
from lyapunov.setting.class_reading import formula_of
from lyapunov.setting.maps import Map
from lyapunov.setting.oracles import Oracle
from lyapunov.witness.model import Model, Undefined


class Operator(Map):
    """`T(x)`, `T.resolvent(x, step)`, `T.zero`, and for a linear one `T.adjoint(x)`."""

    is_function = False

    def __init__(self, setting: Setting, name: str, kinds: Sequence[Any]) -> None:
        super().__init__(setting, Symbol(name, "vector"), kinds)
        words = " and ".join(map(reading.in_words, kinds)) or "any"
        self._declare(f"The operator {name} is {words}.")
        if self.is_single_valued:
            self(variable("u", "vector"))

    def __call__(self, u: Term) -> Term:
        words = "is one of the images of u, of which there is taken to be one for every u."
        return self._ask(
            "image", oracles.image(self.symbol, "" if self.is_single_valued else words), u
        )

    def resolvent(self, z: Term, step: Any) -> Term:
        return self._ask("resolvent", oracles.resolvent(self.name, False, self.classes), z, step)

    @property
    def zero(self) -> Term:
        return self._ask("zero", oracles.zero(self.name, False))

    def adjoint(self, u: Term) -> Term:
        if not any(isinstance(each, reading.LINEAR) for each in self.classes):
            raise InputError(f"{self.name} has an adjoint only if it is of a linear class")
        return self._ask("adjoint", oracles.adjoint(self.symbol, self.classes), u)

    def adjointness(self, u: Term, v: Term) -> Fact:
        """⟨T u, v⟩ = ⟨u, T*v⟩."""
        self.adjoint(v)
        return rules.assume(self._granted["adjointness",][0]).of(u, v)

    def _open(self, role: str, oracle: Oracle) -> None:
        super()._open(role, oracle)
        if role == "adjoint":
            forward, backward = self.oracles["image"], self._apart(oracle, 1)
            of_adjoint = Sample(backward.answer.args[0], None, backward.answer)
            formula = formula_of(adjointness(self._sample(forward), of_adjoint))
            self._grant(
                ("adjointness",), f"the adjoint of {self.name}", [forward, backward], formula
            )

    def must_be_checked(self, model: Model) -> list[Term]:
        # The inequalities of a linear class do not show that an example is linear.
        if self.symbol in model.hints and any(isinstance(c, reading.LINEAR) for c in self.classes):
            raise Undefined
        return super().must_be_checked(model)

    def _open_for(self, name: str, point: Term) -> None:
        self(point)
