"""A whole proof file: parameters, declarations, and then steps that share them."""

import random
import re
from itertools import chain, count

from hypothesis import strategies as st

from tests.generated.writer import objectives, sequences
from tests.generated.writer.arguments import argument, condition, offered
from tests.generated.writer.draft import Argument, Draft
from tests.generated.writer.terms import condition_on, positive, relation

STEPS = 12
MAX_DRAFTED_STEPS = 200
TAPE_BYTES = 1000
# To cover a new kind of declaration, add a function here that writes it and offers its terms.
_DECLARATIONS = {
    sequences.running: 4,
    sequences.recursion: 3,
    sequences.energy: 3,
    sequences.abbreviation: 1,
    sequences.function: 1,
    sequences.arbitrary_sequence: 1,
}


def proof_files(setting="", step=""):
    """Lists of statements, to be run in order after the preamble.

    The declarations match the pattern `setting`, and each step matches `step`.
    """
    tapes = st.binary(min_size=TAPE_BYTES, max_size=TAPE_BYTES)
    return tapes.map(lambda tape: _file(_endless(tape), setting, step))


def _endless(tape):
    more = random.Random(tape)
    return chain(tape, chain.from_iterable(more.randbytes(TAPE_BYTES) for _ in count()))


def _file(tape, setting, step):
    drafts = (_declarations(Draft(tape)) for _ in count())
    draft = next(each for each in drafts if re.search(setting, "; ".join(each.lines)))
    names = [f"step{number}" for number in range(STEPS)]
    for _ in range(MAX_DRAFTED_STEPS):
        if names and re.search(step, line := _step(draft, names[0])):
            draft.write(line)
            name = names.pop(0)
            if draft.chance(40):
                draft.offer("fact", lambda name=name: name)
    return draft.lines


def _declarations(draft):
    _parameters(draft)
    if draft.chance(65):
        objectives.objective(draft)
    for _ in range(draft.pick(1, 2, 0, 3)):
        draft.weighted(_DECLARATIONS)(draft)
    if draft.chance(10):
        draft.write(f"proof.assume({relation(draft)})")
    if draft.chance(12):
        _other_claim(draft)
    return draft


def _other_claim(draft):
    """A claim with the same names, which may mean something else there."""
    old, new = draft.pick(("", ""), ("half", "(3 * half)"), ("k: ", "k: 2 * "), (" > 0", " > 1"))
    lines = [line.replace(old, new) for line in draft.lines]
    lines.append("proof.conclude('used', {}, {})".format(*offered(draft)))
    name = draft.variables["real"][0]
    values = draft.pick("{}", f"{{{name}: {positive(draft)}}}")
    draft.write(
        "\n    ".join(["@claim('other')\ndef other(proof):", *lines]),
        f"(used,) = proof.use(other, {values})",
    )
    draft.offer("argument", *[lambda: Argument("used.claim", "used")] * 2)
    draft.offer("fact", lambda: "used")


def _parameters(draft):
    draft.write(f"n = proof.index('n', start={draft.pick(0, 0, 1)})")
    draft.variables["integer"].append("n")
    for name in draft.pick("s", "s", "sa", "sq", "q"):
        draft.write(f"({name},) = proof.parameters('{'√κ' if name == 'q' else name}')")
        draft.variables["real"].append(name)
        if name == "q" and draft.chance(50):
            draft.write("kappa = proof.define('κ', q**2)", "proof.assume(0 < kappa, kappa <= 1)")
        elif draft.chance(70):
            draft.write(f"proof.assume({condition_on(draft, name)})")
        draft.offer("example", lambda name=name: f"{name}: {draft.pick('1', '-1', 'half', '0')}")


def _step(draft, name):
    goal, by = argument(draft)
    call = f"'{name}', {goal}, by={by}"
    if draft.chance(20):
        call += f", example={{{draft.make('example')}}}"
    if goal.startswith("exists") and draft.chance(30):
        call += f", disproof=Disproof([{condition(draft, goal)}], Obtain(hypothesis({goal})))"
    if draft.chance(8):
        repair, repair_by = ("number(0) <= 1", "[]") if draft.chance(25) else argument(draft, 0)
        call += f", {draft.pick('repair', 'repair', 'derived')}={repair}, repair_by={repair_by}"
    if draft.chance(15):
        return f"with proof.assuming({condition(draft, goal)}): {name} = proof.step({call})"
    return f"{name} = proof.{draft.pick('conclude', 'conclude', 'step')}({call})"
