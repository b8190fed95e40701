"""Puts in what a text defines, until only the caller's variables are left.

It is closed: arithmetic, lists, rules, choices and definitions are understood, a known function is
left for later, and any other call stays as it is. As in Mathematica, FORM and Maple, a name with no
value stays a symbol, and gets a later value when its result is used again.

A step that needs the value of another node yields that node, and is sent the value. So recursion in
a text takes none of Python's stack.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterable, Sequence
from functools import partial

from gplmp.core.errors import LimitError, brief
from gplmp.core.limits import MAX_CALLS, MAX_LIST_VALUES, MAX_NESTING, MAX_RECURSION
from gplmp.languages.definitions import conditions, dispatch, identities, lists, rules, series
from gplmp.languages.definitions.meaning import head_of
from gplmp.languages.definitions.patterns import Matcher
from gplmp.languages.definitions.store import Store
from gplmp.languages.forest import Forest
from gplmp.languages.spellings import (
    FUNCTIONS,
    IDENTITIES,
    SERIES_FORMS,
    TAKE_LISTS,
)
from gplmp.languages.tree import (
    Apply,
    Choice,
    Comparison,
    List,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Rule,
    Side,
    Sum,
    Symbol,
    descend,
    root_symbol,
    signature,
)

Steps = Generator[Node, Node, Node]

_ARITHMETIC = (Sum, Product, Power)
#: A variable with such a value stands for it before a bracket too.
HEADS = (Symbol, Apply, List, Refusal)
_NOT_SCALAR = frozenset((List, Rule, Refusal))
#: How far a recursion is followed into branches that only a point can decide.
_MOST_OPEN_CHOICES = 1_100
_MOST_CALLS_IN_CHOICES = 20_000


class Evaluator:
    def __init__(self, keys: Collection[str], notes: dict[str, None], text_length: int) -> None:
        """``keys`` are those of the caller's variables."""
        self.forest, self.store, self._keys, self.notes = Forest(), Store(), keys, notes
        #: Their names, without indices.
        self.given = frozenset(map(head_of, keys))
        self.matcher = Matcher(self.forest, self.given)
        self.most_values = MAX_LIST_VALUES + text_length
        #: The names that have stood for lists of rules.
        self.rule_lists: set[str] = set()
        #: The iterators of the loops that are running, and whether each hides a value.
        self.iterators: dict[str, bool] = {}
        # The values found under the present definitions, and the names that went into them.
        self._values: dict[Node, Node] = {}
        self._looked_up: set[str] = set()
        # Values that are their own value, until one of the names that are free in them changes.
        self._settled: set[Node] = set()
        self._free: set[str] = set()
        #: The signatures of all the symbols and calls that were ever used with no value.
        self._ever_free: set[str] = set()
        # The state of one evaluation.
        self._active: set[str] = set()
        self._recursion = self._calls = self._open_choices = self._calls_in_choices = 0
        self._runaway: Refusal | None = None

    def value(self, root: Node) -> Node:
        self._calls = self._calls_in_choices = 0
        value = self._run(root)
        if self._runaway is not None:
            self._runaway = None
            self._values.clear()
        return value

    def release(self) -> None:
        """Free the memory of a long text now, before its values are turned into numbers."""
        self._values.clear()
        self._settled.clear()
        self.forest.clear()
        self.store = Store()

    def _run(self, root: Node) -> Node:
        """The stack holds the steps that wait for a value, with the innermost on top."""
        values, stack, node = self._values, [], root
        while True:
            found = values.get(node) or self._at_once(node)
            if found is None:
                stack.append((node, self._steps(node)))
            while stack:
                parent, steps = stack[-1]
                try:
                    node = steps.send(found)  # type: ignore[arg-type]
                    break
                except StopIteration as done:
                    found = values[parent] = done.value
                    self._settled.add(done.value)
                    stack.pop()
            else:
                assert found is not None
                return found

    def _at_once(self, node: Node) -> Node | None:
        """The value of a node that needs no steps, as most of a long text does not."""
        if type(node) is Number or type(node) is Refusal or node in self._settled:
            self._values[node] = node
            return node
        if type(node) in _ARITHMETIC:
            operands = tuple(map(self._values.get, node.operands))
            if operands == node.operands and _NOT_SCALAR.isdisjoint(map(type, operands)):
                return node
        return None

    def _steps(self, node: Node) -> Steps:
        match node:
            case Symbol():
                return self.symbol(node)
            case Apply():
                return self.apply(node)
            case Choice():
                return self.choice(node)
            case Rule():
                return self.rule(node)
        return self._compound(node)

    def each(self, nodes: Iterable[Node]) -> Generator[Node, Node, list[Node]]:
        values = []
        for node in nodes:
            values.append(self._values.get(node) or self._at_once(node) or (yield node))
        return values

    # Arithmetic and lists.

    def _compound(self, node: Node) -> Steps:
        operands = yield from self.each(node.operands)
        if isinstance(node, List):
            return self.within_limits(self.forest.rebuilt(node, operands))
        if isinstance(node, Comparison):
            return refusal_in(operands) or conditions.compared(self.forest, node, *operands)
        assert isinstance(node, (*_ARITHMETIC, Side))
        return self._elementwise(operands, partial(self.forest.rebuilt, node))

    def _elementwise(self, operands: list[Node], build: Callable[[Sequence[Node]], Node]) -> Node:
        """``build`` of the operands, which goes over lists. A refusal among them is the result."""
        if _NOT_SCALAR.isdisjoint(map(type, operands)):
            return build(operands)
        return refusal_in(operands) or lists.threaded(
            self.forest, operands, lambda elements: refusal_in(elements) or build(elements)
        )

    def within_limits(self, node: Node) -> Node:
        if isinstance(node, List) and node.count > self.most_values:
            problem = f"a list is past the limit of {self.most_values:,} values"
            return Refusal(node.position, LimitError(problem))
        if isinstance(node, List | Rule) and node.nesting > MAX_NESTING:
            problem = f"the nesting of lists is past the limit of {MAX_NESTING} levels"
            return Refusal(node.position, LimitError(problem))
        return node

    def rule(self, node: Rule) -> Steps:
        """The right side of a delayed rule waits until the rule is applied."""
        target, value = node.operands
        operands = [(yield target), value if node.arrow == ":>" else (yield value)]
        return self.within_limits(self.forest.rebuilt(node, operands))

    # Symbols.

    def symbol(self, node: Symbol) -> Steps:
        """Its value; the refusal of a statement that might have assigned it; or else itself."""
        name = node.name
        self._looked_up.add(name)
        if (assigned := self.store.symbols.get(name)) is not None:
            return (yield from self._value_of(name, assigned.value, node))
        if name in self.store.doubts:
            return self.store.doubts[name]
        self._free.add(name)
        self._ever_free.add(name)
        return node

    def _value_of(self, key: str, body: Node, user: Node) -> Steps:
        """The value of the definition ``body``, which is that of the symbol or call ``key``."""
        if key in self._active:
            return Refusal(user.position, f"{brief(name_of(user))} is defined in terms of itself")
        self._active.add(key)
        value = yield body
        self._active.discard(key)
        return value

    # Calls.

    def apply(self, node: Apply) -> Steps:
        """The head and the arguments are evaluated first, and then the definitions are tried."""
        if node.bracket == "(" and node.name == "subs" and len(node.arguments) == 2:
            return (yield from self.replace_all(*node.arguments, takes_equations=True))
        head = yield from self._head(node)
        arguments = yield from self.each(node.arguments)
        if refusal := refusal_in([head, *arguments]):
            return refusal
        if isinstance(head, List):
            return lists.element(head, arguments, node)
        call = self.forest.rebuilt(node, [head, *arguments])
        assert isinstance(call, Apply)
        symbol = root_symbol(call)
        if symbol is None:
            return Refusal(node.position, "only a name can be applied to arguments")
        if call.head is not node.head and self.has_own_rules(call):
            return (yield call)
        self._looked_up.add(symbol.name)
        if self.store.defines_calls_of(symbol.name):
            if (value := (yield from self._defined(symbol.name, call))) is not None:
                return value
        return self.undefined(symbol.name, call)

    def has_own_rules(self, call: Apply) -> bool:
        """Whether a language evaluates this call in a way of its own."""
        return False

    def _head(self, node: Apply) -> Steps:
        """A variable that has a function's name does not hide the function."""
        head = node.head
        if not isinstance(head, Symbol):
            return (yield head)
        self._looked_up.add(head.name)
        if head.name not in self.store.symbols:
            return head
        value = yield head
        return value if isinstance(value, HEADS) else head

    def undefined(self, head: str, call: Apply) -> Node:
        """A call that no definition applies to."""
        self._free.add(head)
        name, forest = call.name, self.forest
        if name not in FUNCTIONS:
            self._ever_free.add(signature(call))
            return call
        if name in TAKE_LISTS and not (name == "Zeta" and call.bracket == "["):
            return call
        if name in ("Cl", "polylog") and any(isinstance(x, List) for x in call.arguments[:1]):
            problem = (
                f"gplmp has {name} with one index only. For several indices, write it in "
                "terms of Li or G"
            )
            return Refusal(call.position, problem)
        # A function goes over lists in any argument, but Series, N and the like in their first.
        threading = 1 if name in SERIES_FORMS or name in IDENTITIES else len(call.arguments)
        fixed = call.arguments[threading:]

        def build(elements: Sequence[Node]) -> Node:
            if name in IDENTITIES:
                return identities.applied(forest, call, elements, fixed)
            one = forest.rebuilt(call, [call.head, *elements, *fixed])
            assert isinstance(one, Apply)
            return series.bound(forest, one) if name in SERIES_FORMS and elements else one

        return self._elementwise([*call.arguments[:threading]], build)

    def _defined(self, head: str, call: Apply) -> Generator[Node, Node, Node | None]:
        """The value that the definitions of ``head`` give, or None if none applies.

        A *rival* is a condition on the caller's variables under which another definition would
        apply, had they been given their values first. Where one holds, the value is refused.
        """
        special = self.store.special_values.get(head, {})
        if (assigned := special.get(signature(call))) is not None:
            return (yield from self._called(call, assigned.value))
        if head in self.store.doubts:
            return self.store.doubts[head]
        functions = self.store.functions.get(head, ())
        body, rivals = dispatch.applicable(self.forest, self.matcher, head, functions, call)
        has_value_anyway = head in FUNCTIONS or head in self.given
        if body is None and not has_value_anyway:
            return None
        rivals += dispatch.rival_special_values(self.matcher, special.values(), call, body is None)
        if not rivals:
            return None if body is None else (yield from self._called(call, body))
        if body is None:
            value = self.undefined(head, call)
        else:
            (value,) = yield from self._in_open_choice([self._called(call, body)])
        problem = dispatch.BEFORE_OR_AFTER.format(f"a definition of {brief(head)} is chosen")
        refusal = Refusal(call.position, problem)
        for rival in rivals:
            value = conditions.chosen(self.forest, rival, refusal, value, ())
        return value

    def count_call(self, position: int, calls: int = 1) -> Refusal | None:
        """Count calls or turns of a loop. Past a limit, all that is left to do is refused."""
        self._calls += calls
        self._calls_in_choices += calls if self._open_choices else 0
        if self._open_choices > _MOST_OPEN_CHOICES or (
            self._open_choices and self._calls_in_choices > _MOST_CALLS_IN_CHOICES
        ):
            problem = "a recursion whose end depends on a variable is past the limit on its depth"
            return Refusal(position, LimitError(problem))
        if self._runaway is None and self._calls > MAX_CALLS:
            problem = f"there are over {MAX_CALLS:,} calls of functions and terms of sums"
            self._runaway = Refusal(position, LimitError(problem))
        if self._runaway is None and self._recursion > MAX_RECURSION:
            problem = f"the definitions nest over {MAX_RECURSION:,} deep, or never end"
            self._runaway = Refusal(position, LimitError(problem))
        return self._runaway

    def _called(self, call: Apply, body: Node) -> Steps:
        """The value of ``body``, which is remembered as that of ``call``."""
        if (value := self._values.get(call) or self._values.get(body)) is not None:
            return value
        if body in self._settled or isinstance(body, Number):
            return body
        if refusal := self.count_call(call.position):
            return refusal
        self._recursion += 1
        value = yield from self._value_of(signature(call), body, call)
        self._recursion -= 1
        self._values[call] = value
        return value

    # Choices.

    def _in_open_choice(self, branches: Iterable[Steps]) -> Generator[Node, Node, list[Node]]:
        """The values of branches between which only a point can decide."""
        self._open_choices += 1
        values = []
        for branch in branches:
            values.append((yield from branch))
        self._open_choices -= 1
        return values

    def choice(self, node: Choice) -> Steps:
        """If the condition waits for a point, both branches are made ready for it now."""
        for name, version in node.versions:
            if self.store.versions.get(name) != version:
                problem = dispatch.BEFORE_OR_AFTER.format(
                    f"{brief(name)}, which a branch uses, changes"
                )
                return Refusal(node.position, problem)
        condition = conditions.as_condition(self.forest, (yield node.operands[0]))
        if isinstance(condition, Refusal):
            return condition
        if isinstance(condition, Symbol):
            return (yield node.operands[1 if condition.name == "True" else 2])
        versions = node.versions or self._versions_in(node.operands[1:], condition)
        for name, _ in versions:
            self._looked_up.add(name)
            self._free.add(name)
        then, otherwise = yield from self._in_open_choice(map(_evaluating, node.operands[1:]))
        return conditions.chosen(self.forest, condition, then, otherwise, versions)

    def is_temporary(self, name: str, condition: Node) -> bool:
        """Whether ``name`` is a local one, whose later values no branch could be meant to see."""
        return False

    def _versions_in(
        self, branches: Sequence[Node], condition: Node
    ) -> tuple[tuple[str, int], ...]:
        """Mathematica leaves a branch alone until the condition is decided. So the definitions
        that go into one must stay as they are until then."""
        store, waiting = self.store, [*branches]
        names: set[str] = set()
        while waiting:
            unsettled = descend(waiting.pop(), lambda x: x not in self._settled or type(x) is Apply)
            for name in {x.name for x in unsettled if isinstance(x, Symbol)} - names:
                names.add(name)
                assigned = [*store.special_values.get(name, {}).values(), store.symbols.get(name)]
                waiting += [x.value for x in assigned if x and x.is_delayed]
                waiting += [function.body for function in store.functions.get(name, ())]
        return tuple(
            (name, store.versions.setdefault(name, 0))
            for name in sorted(names)
            if store.defines(name) and not self.is_temporary(name, condition)
        )

    # Rules.

    def replace_all(self, value: Node, by: Node, takes_equations: bool = False) -> Steps:
        """Mathematica's value /. by, or with ``takes_equations`` ginsh's subs(value, by)."""
        if isinstance(by, Symbol):
            self.rule_lists.add(by.name)
        value, by = (yield value), (yield by)
        if takes_equations:
            by = conditions.as_rules(by)
        if refusal := refusal_in([value, by]) or self.count_call(by.position):
            return refusal
        self._recursion += 1  # A delayed rule may apply itself.
        value = yield rules.replaced(self.forest, value, by)
        self._recursion -= 1
        return value


def _evaluating(node: Node) -> Steps:
    return (yield node)


def refusal_in(nodes: Iterable[Node]) -> Refusal | None:
    return next((node for node in nodes if type(node) is Refusal), None)


def name_of(node: Node) -> str:
    symbol = root_symbol(node)
    return symbol.name if symbol else ""
