"""Random expressions against the rules of C11, sections 6.5p2, 6.5.2.2p10 and 6.5.13 to 6.5.17."""
import random
from typing import NamedTuple

from support import Case

PLACES = ["r", "s", "(*x)", "(*y)"]


class Undefined(Exception):
    pass


class Effects(NamedTuple):
    value: int
    reads: frozenset = frozenset()
    writes: frozenset = frozenset()
    pending: frozenset = frozenset()  # The writes that no sequence point has followed.


def joined(value, first, second, pending):
    return Effects(value, first.reads | second.reads, first.writes | second.writes, pending)


def unsequenced(value, first, second):
    if first.writes & (second.reads | second.writes) or second.writes & first.reads:
        raise Undefined
    return joined(value, first, second, first.pending | second.pending)


def generate(dice, depth):
    """Returns an expression's text, and a function that evaluates it in a dictionary of places."""
    place, number = dice.choice(PLACES), dice.randrange(2)
    kind = dice.choice(["number", "read", "read", "++"] if depth == 0 else ["+", "+", "&&", "||", "?", "=", "=", "+=", ",", "call"])
    (a, first), (b, second), (c, third) = (generate(dice, dice.randrange(depth)) if depth else (None, None) for _ in range(3))

    def read(memory):
        return Effects(memory[place], reads=frozenset([place]))

    def stored(memory, operands, result):
        if place in operands.pending:
            raise Undefined
        memory[place] = operands.value
        return Effects(result, operands.reads, operands.writes | {place}, operands.pending | {place})

    def evaluate(memory):
        if kind in ("number", "read"):
            return Effects(number) if kind == "number" else read(memory)
        if kind == "++":
            return stored(memory, read(memory)._replace(value=memory[place] + 1), memory[place])
        left = read(memory) if kind == "+=" else first(memory)
        if kind in ("+", "+="):
            right = second(memory)
            left = unsequenced(left.value + right.value, left, right)
        if kind in ("+", "+=", "="):
            return left if kind == "+" else stored(memory, left, left.value)
        if kind == "call":
            return left._replace(value=0, pending=frozenset())
        if kind in ("&&", "||") and bool(left.value) == (kind == "||"):
            return left._replace(value=int(kind == "||"), pending=frozenset())
        right = (third if kind == "?" and not left.value else second)(memory)
        return joined(right.value if kind in "?," else int(bool(right.value)), left, right, right.pending)

    texts = {"number": str(number), "read": place, "++": f"{place}++", "?": f"{a} ? {b} : {c}", "=": f"{place} = {a}", "+=": f"{place} += {b}",
             "call": f"atomic_fetch_and(z, {a})"}
    return "(" + texts.get(kind, f"{a} {kind} {b}") + ")", evaluate


class Sequencing(Case):
    def test_an_expression_is_undefined_exactly_if_c_says_so(self):
        dice = random.Random(1)
        wanted = {}
        for number in range(600):
            text, evaluate = generate(dice, 4)
            try:
                value = evaluate(dict(zip(PLACES, (0, 1, 0, 1)))).value
            except Undefined:
                value = None
            self.write(f"{number}.litmus", f"C t {{ y = 1; }} P0(int* x, int* y, int* z) {{ int r = 0, s = 1; int v = {text}; }} locations [0:v]")
            wanted[f"{number}.litmus"] = text, value
        self.assertTrue(100 < [value for _, value in wanted.values()].count(None) < 500)
        strict, usual = (self.results("check", *flags, *wanted, status=None) for flags in (["--unsequenced"], []))
        for result, in_order, (text, value) in zip(strict, usual, wanted.values(), strict=True):
            if value is None:
                self.assertIn("unsequenced", " ".join(each["message"] for each in result["errors"]), text)
                self.assertIn("undefined", " ".join(in_order["warnings"]), text)
            else:
                self.assertEqual((result["errors"], [each["values"]["0:v"] for each in result["states"]]), ([], [value]), text)
