"""Evaluates Mathematica.

What is not understood gives no value, and casts doubt on each name that it might assign.
"""

from __future__ import annotations

from collections.abc import Callable, Collection

from gplmp.core.errors import LimitError
from gplmp.languages.definitions.evaluator import Steps
from gplmp.languages.definitions.interpreter import Interpreter
from gplmp.languages.definitions.patterns import MAY_BE_BUILT_IN
from gplmp.languages.definitions.rules import has_pattern
from gplmp.languages.definitions.series import derivative
from gplmp.languages.definitions.statements import ANYTHING, program_code
from gplmp.languages.mathematica import heads
from gplmp.languages.mathematica.effects import Effects, effects_of
from gplmp.languages.mathematica.forms import FORMS
from gplmp.languages.mathematica.scoping import is_local
from gplmp.languages.source import Fault
from gplmp.languages.spellings import FUNCTIONS
from gplmp.languages.tree import (
    Apply,
    List,
    Node,
    Number,
    Refusal,
    Rule,
    Symbol,
    descend,
    name_applied,
    root_symbol,
)

_DELAYED = ("SetDelayed", "UpSetDelayed", "Function")

_DESCRIPTIONS = {
    "Set": "= within an expression, or to no local name,",
    "CompoundExpression": "; within an expression",
    "Function": "a pure function",
    "Condition": "a condition /;",
}


class MathematicaEvaluator(Interpreter):
    def __init__(self, keys: Collection[str], notes: dict[str, None], text_length: int) -> None:
        super().__init__(keys, notes, text_length)
        #: Notes that the present statement is skipped, and gives what stands for its effects.
        self.skipped: Callable[[Fault], Refusal] = lambda fault: Refusal(
            fault.position, fault.error
        )
        self._effects: dict[Node, Effects] = {}

    def effects(self, node: Node) -> Effects:
        if node not in self._effects:
            self._effects[node] = effects_of(node)
        return self._effects[node]

    def might_assign(self, root: Node) -> set[str]:
        """The names that ``root`` might change, itself or through the names that it mentions."""
        assigned: set[str] = set()
        mentioned: set[str] = set()
        waiting = [root]
        while waiting:
            effects = self.effects(waiting.pop())
            assigned |= effects.assigned
            for name in effects.mentioned - mentioned:
                mentioned.add(name)
                waiting += self.store.code.get(name, ())
        return assigned

    def _needed_by(self, head: str) -> set[str]:
        """The names whose definitions the calls of ``head`` may use, its own included."""
        needed, waiting = {head}, [head]
        while waiting:
            for effects in map(self.effects, self.store.code.get(waiting.pop(), ())):
                names = effects.mentioned - effects.placeholders - needed
                needed |= names
                waiting += names
        return needed

    def _called(self, call: Apply, body: Node) -> Steps:
        head = root_symbol(call)
        if head and head.name in self.store.remembering and head.name not in self.store.remembered:
            self.store.remembered[head.name] = call.position, self._needed_by(head.name)
        return super()._called(call, body)

    def changed(self, name: str) -> None:
        """gplmp computes a remembered value anew, which is right only while nothing changes."""
        super().changed(name)
        for head in [x for x, (_, needed) in self.store.remembered.items() if name in needed]:
            position, _ = self.store.remembered.pop(head)
            problem = f"{head} remembers its values, and {name} changes after this call of it"
            super().changed(head)
            self.store.doubts[head] = Refusal(position, f"{problem}. {heads.WAY_OUT}")

    def doubt_effects(self, root: Node, why: Refusal) -> None:
        names = self.might_assign(root)
        if ANYTHING in names:
            self.doubt_everything(why)
        nodes = list(descend(root)) if names else []
        applied = set(map(name_applied, nodes))
        # What the statement defines may assign names in its turn, whenever it is called.
        delayed = [x for x in nodes if name_applied(x) in _DELAYED or isinstance(x, Rule)]
        for name in names - {ANYTHING}:
            self.put_in_doubt(self.aliases_of(name) if name in applied else [name], why)
            for code in delayed:
                self.store.remember_code(name, List(0, code.operands[1:]))

    def not_understood(self, node: Node, problem: str | Refusal) -> Refusal:
        refusal = problem if isinstance(problem, Refusal) else Refusal(node.position, problem)
        if self.might_assign(node):
            self.doubt_effects(node, self.skipped(Fault(refusal.error, refusal.position)))
        return refusal

    def _program_code(self, node: Node, what: str) -> Refusal:
        return self.not_understood(node, program_code(what, heads.WAY_OUT))

    def symbol(self, node: Symbol) -> Steps:
        if node.name in heads.CHANGES or node.name in heads.SPLICES:
            return self._program_code(node, node.name)
        return (yield from super().symbol(node))

    def has_own_rules(self, call: Apply) -> bool:
        name = call.name
        is_listed = name in FORMS or name in heads.PROGRAM_CODE or name in heads.SPLICES
        return call.bracket == "[" and (is_listed or name in heads.OTHER_FUNCTIONS)

    def apply(self, node: Apply) -> Steps:
        name = node.name
        if self.has_own_rules(node) and name not in self.given and name not in self.store.doubts:
            if name in heads.OTHER_FUNCTIONS:
                problem = f"gplmp does not read Mathematica's {name}. {heads.WAY_OUT}"
                return self.not_understood(node, problem)
            if name not in FORMS:
                return self._program_code(node, _DESCRIPTIONS.get(name, name))
            form, least, most = FORMS[name]
            if not least <= len(node.arguments) <= most:
                return self._program_code(node, f"{name} with these arguments")
            value = yield from form(self, node)
        else:
            value = yield from super().apply(node)
        if isinstance(value, Refusal):
            # Past a limit, the whole statement is dealt with at once.
            is_limit = isinstance(value.error, LimitError)
            return value if is_limit else self.not_understood(node, value)
        if (
            name_applied(value) == name
            and name not in FUNCTIONS
            and MAY_BE_BUILT_IN.fullmatch(name)
        ):
            # An unknown function of Mathematica's may call those that it is given.
            arguments = List(node.position, node.arguments)
            if not all(isinstance(x, Number) for x in node.arguments) and self.might_assign(
                arguments
            ):
                return self._program_code(arguments, name)
        return value

    def undefined(self, head: str, call: Apply) -> Node:
        """D is a derivative, unless the text or the caller uses that name for something else."""
        if (
            call.name == "D"
            and call.bracket == "["
            and not (head in self.given or self.store.defines(head))
        ):
            if (found := derivative(self.forest, call)) is not None:
                self._free.add(head)
                return super().undefined(found.name, found)
        return super().undefined(head, call)

    def index(self, argument: Node) -> Node:
        return argument if has_pattern(argument) else self.value(argument)

    def rule(self, node: Rule) -> Steps:
        """Within a loop, the label of a rule is its left side as it comes out."""
        value = yield from super().rule(node)
        if self.iterators and isinstance(value, Rule) and value.operands[0] is not node.operands[0]:
            return Rule(value.position, value.operands, value.arrow, None, None)
        return value

    def is_temporary(self, name: str, condition: Node) -> bool:
        if name in self.iterators:
            return not self.iterators[name]
        return is_local(name) and not self.matcher.has_unknowns(condition)
