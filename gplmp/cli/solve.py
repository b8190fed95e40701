"""``gplmp solve``."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gplmp.api.texts import reading_options
from gplmp.cli import common
from gplmp.cli.evaluate import DEFAULT_DIGITS, tell_of_errors
from gplmp.cli.values import FORMATS, json_rows
from gplmp.core.errors import GPLError, InputError, brief, counted, some_of, tell, warn
from gplmp.core.limits import checked_digits
from gplmp.core.progress import progress_bar
from gplmp.core.workers import checked_jobs
from gplmp.expressions.python_values import keyed
from gplmp.expressions.terms import Expansion
from gplmp.expressions.whole_documents import Result
from gplmp.languages.assignments import spell_assignments
from gplmp.languages.mathematica.writing import mathematica_label
from gplmp.languages.source import Source
from gplmp.solving.sources import source_of
from gplmp.tables.point_files import points_from
from gplmp.tables.points import Points, axes_of

if TYPE_CHECKING:
    from gplmp.solving.problem import Problem
    from gplmp.solving.routes import Course

_MOST_LETTERS = 2


def configure(parser: ArgumentParser) -> None:
    def repeatable(flag: str, metavar: str, meaning: str, **settings: Any) -> None:
        parser.add_argument(
            flag, action="append", default=[], metavar=metavar, help=meaning, **settings
        )

    parser.add_argument(
        "--matrix",
        action=common.Once,
        metavar="FILE",
        help="the matrix A of dF = eps dA F, linear in logarithms; a file or a text",
    )
    repeatable(
        "--derivative",
        "x=FILE",
        "instead of --matrix: dA/dx; give one for each variable that moves",
    )
    parser.add_argument(
        "--boundary",
        action=common.Once,
        metavar="FILE",
        help="F at the start: a list of series, or a table of coefficients; a file or a text",
    )
    repeatable("--from", "x=0", "the first values of the variables that move", dest="start")
    repeatable("--at", "x=3/10", "the values of all variables at the end")
    repeatable("--via", "x=1+I", "a point to go through; repeat it for more points")
    repeatable("--side", "'s-4+i0'", "the side on which to pass a threshold; may be repeated")
    parser.add_argument(
        "--explain", action="store_true", help="only list the singular points on the path"
    )
    common.add_definitions(parser)
    common.add_dialect(parser)
    common.add_series(parser)
    common.add_limit(parser)
    parser.add_argument(
        "--digits",
        type=int,
        help=(
            f"the number of correct digits (default: {DEFAULT_DIGITS}, or as many as the "
            "boundary's decimals determine)"
        ),
    )
    common.add_format(parser, FORMATS)
    common.add_bound(parser)
    common.add_points(parser)
    common.add_workers(parser)
    common.add_effort(parser)
    parser.set_defaults(method="auto", verify=False)


def _matrix(args: Namespace) -> Source | dict[str, Source]:
    if (args.matrix is None) == (not args.derivative):
        raise InputError("give either --matrix, or --derivative for each variable that moves")
    if args.matrix is not None:
        return source_of(args.matrix, "the matrix")
    given: dict[str, str] = {}
    for text in args.derivative:
        name, _, matrix = text.partition("=")
        if not matrix:
            raise InputError(f"--derivative takes VARIABLE=FILE, not '{brief(text)}'")
        if given.setdefault(name.strip(), matrix) != matrix:
            raise InputError(f"the derivative by {brief(name)} is given twice")
    return {key: source_of(x, f"the derivative by {key}") for key, x in keyed(given).items()}


def _course(args: Namespace) -> Course:
    from gplmp.solving.routes import Course

    start, at = keyed(common.assignments(args.start)), keyed(common.assignments(args.at))
    return Course(start, at, [keyed(common.assignments([x])) for x in args.via], args.side)


def _problem(args: Namespace, course: Course) -> Problem:
    from gplmp.solving.problem import Problem

    variables = frozenset([*course.start, *course.at])
    boundary = None if args.boundary is None else source_of(args.boundary, "the boundary")
    expansion = Expansion.checked(args.series, args.order, variables, args.limit)
    reading = reading_options(args.dialect, None, None, common.definition_files(args))
    return Problem(_matrix(args), boundary, variables, expansion, reading)


def _explanation(problem: Problem, course: Course) -> Iterator[str]:
    found = problem.singular_points(course)
    yield f"{counted(len(found), 'singular point')} on the path"
    for place, description in found:
        letters = some_of(description.letters, _MOST_LETTERS) or "a conjugate of a letter"
        side = f"side {description.side}" if description.side else "no side is given"
        yield f"{description.where}: zero of {letters}; {place or side}"


def _tell_of_fewer_digits(digits: int) -> None:
    if digits < DEFAULT_DIGITS:
        tell(f"the decimals of the boundary determine {counted(digits, 'digit')}")


def _at_point(point: dict[str, str], results: list[Result], args: Namespace) -> list[str]:
    """The items that are printed for one point of many. A point that failed has no results."""
    if args.format == "json":
        rows = json_rows(results, args)
        return [json.dumps({"point": point, **row}) for row in rows]
    if args.format == "mathematica":
        rules = (" -> ".join(map(mathematica_label, pair)) for pair in point.items())
        values = FORMATS[args.format](results, args) if results else "$Failed"
        return [f"{{{', '.join(rules)}}} -> {values}"]
    return [f"# {spell_assignments(point)}", FORMATS[args.format](results, args) or "error"]


def _points(args: Namespace, problem: Problem, course: Course) -> Points:
    """A file of points may have a column for any variable of the problem."""
    axes = axes_of(common.assignments(args.grid))
    columns = problem.variables.union(problem.free_names() if args.points else ())
    return points_from(args.points, axes, course.at, columns)


def _run_at_points(args: Namespace, problem: Problem, course: Course, digits: int) -> int:
    from gplmp.solving.many_points import answers

    points = _points(args, problem, course)
    fixed = points.fixed(course.at)
    courses = (course._replace(at=fixed | points.values(i)) for i in range(points.size))
    problem = replace(problem, variables=problem.variables.union(points.names))
    if args.explain:
        for i, one in enumerate(courses):
            print(f"# {spell_assignments(points[i])}", *_explanation(problem, one), sep="\n")
        return 0
    jobs, status, fewest, items = checked_jobs(args.jobs), 0, DEFAULT_DIGITS, []
    with (
        common.executor(args) as executor,
        answers(problem, courses, digits, args.digits is None, jobs, executor) as found,
        progress_bar(True, "point", points.size) as advance,
    ):
        for i, (outcome, notes) in enumerate(found):
            warn(notes)
            if isinstance(outcome, GPLError):
                tell(f"{spell_assignments(points[i])}: {outcome}")
                status = max(status, common.exit_status(outcome))
                failure = json.dumps({"point": points[i], "error": str(outcome)})
                items += [failure] if args.format == "json" else _at_point(points[i], [], args)
            else:
                fewest = min(fewest, outcome.digits)
                results = outcome.results()
                status = max(status, tell_of_errors(results, args))
                items += _at_point(points[i], results, args)
            if args.format == "text":
                print("\n".join(items), flush=True)
                items.clear()
            advance(1)
    if args.format != "text":
        opening, closing = "[]" if args.format == "json" else "{}"
        print(opening + ",\n ".join(items) + closing)
    if args.digits is None:
        _tell_of_fewer_digits(fewest)
    return status


def run(args: Namespace) -> int:
    args.series = args.series or "eps"
    digits = checked_digits(DEFAULT_DIGITS if args.digits is None else args.digits)
    course = _course(args)
    problem = _problem(args, course)
    if args.grid or args.points:
        return _run_at_points(args, problem, course, digits)
    if args.explain:
        print(*_explanation(problem, course), sep="\n")
        return 0
    solution = problem.solve(course, digits, args.digits is None, progress=True)
    results = solution.results()
    print(FORMATS[args.format](results, args))
    if args.digits is None:
        _tell_of_fewer_digits(solution.digits)
    return tell_of_errors(results, args)
