"""What is declared and assumed. A proof adds steps to it, and `pep.maximize` a metric."""

from typing import Any

from lyapunov.classes import reading
from lyapunov.errors import InputError
from lyapunov.language import all_of
from lyapunov.setting.class_reading import with_exact_constants
from lyapunov.setting.declarations import Declarations
from lyapunov.setting.function import Function
from lyapunov.setting.operator import Operator
from lyapunov.witness.refutation import contradict


class Model(Declarations):
    """Parameters, functions, operators, sequences and hypotheses."""

    def function(self, name: str, *classes: Any) -> Function:
        """Any function that is of all these classes."""
        return Function(self.setting, name, self._read(name, classes, reading.OF_OPERATORS))

    def operator(self, name: str, *classes: Any) -> Operator:
        """Any operator that is of all these classes."""
        return Operator(self.setting, name, self._read(name, classes, reading.OF_FUNCTIONS))

    def _read(self, name: str, classes: tuple[Any, ...], others: dict[str, type]) -> list[Any]:
        if not classes or None in classes:
            raise InputError(f"{name} needs a class, such as Convex() or Monotone()")
        for each in classes:
            if isinstance(each, tuple(others.values())):
                word = "functions" if others is reading.OF_FUNCTIONS else "operators"
                raise InputError(
                    f"{type(each).__name__} is a class of {word}, and {name} is not one"
                )
        kinds = list(map(with_exact_constants, classes))
        self.setting.reserve(name)
        signs = reading.signs_of_constants(filter(reading.is_in_library, kinds))
        if contradict(signs):
            raise InputError(f"the constants of {name} must satisfy {all_of(*signs)}")
        self._assume_unless_known(signs)
        return kinds
