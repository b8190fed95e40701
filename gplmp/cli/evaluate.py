"""``gplmp eval``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gplmp.api.enclosure import require_proof
from gplmp.cli import common
from gplmp.cli.values import FORMATS
from gplmp.core.errors import GPLError, InputError, MissingError, brief, tell
from gplmp.core.limits import checked_digits
from gplmp.core.progress import text_progress
from gplmp.evaluation.settings import Settings
from gplmp.expressions.python_values import given_keys
from gplmp.expressions.terms import Expansion, label_of, variables_of
from gplmp.expressions.whole_documents import Result, evaluate_document
from gplmp.languages.document import Document
from gplmp.numbers.decimals import GUARD_DIGITS

DEFAULT_DIGITS = 30


def configure(parser: ArgumentParser) -> None:
    common.add_expressions(parser)
    parser.add_argument(
        "--digits",
        type=int,
        help=(
            f"the number of correct digits (default: the Digits of a script, or {DEFAULT_DIGITS})"
        ),
    )
    common.add_format(parser, FORMATS)
    common.add_bound(parser)
    common.add_at(parser)
    common.add_reading(parser)
    common.add_series(parser)
    common.add_limit(parser)
    common.add_no_regularize(parser, "refuse a GPL whose first letter is y")
    common.add_method(parser)


def _results(args: Namespace, settings: Settings) -> list[Result]:
    at = common.assignments(args.at)
    given = given_keys(at)
    how = Expansion.if_any(args.series, args.order, given, args.limit)
    names = given.union(variables_of(how))
    reading = common.reading(args)
    documents, results = [], []
    for source in common.sources(args):
        with text_progress(True, "reading", len(source.text)) as report:
            documents.append(Document(source, reading, names, report))
    for document in documents:
        with text_progress(True, "evaluating", len(document.source.text)) as report:
            results += evaluate_document(document, at, settings, args.digits is None, how, report)
    return results


def tell_of_errors(results: list[Result], args: Namespace) -> int:
    """Returns the exit status."""
    told: set[object] = set()
    status = 0
    for result in results:
        if isinstance(error := result.outcome, GPLError):
            # One message names all that lack a value, and one serves all coefficients of a value.
            key = str(error) if isinstance(error, MissingError) else (id(result.entry), str(error))
            if key not in told:
                told.add(key)
                name = brief(result.label or result.text(300), 60)
                term = label_of(result.term) if args.limit else ""
                tell(f"{f'{name} {term}'.rstrip()}: {error}")
            status = max(status, common.exit_status(error))
    return status


def run(args: Namespace) -> int:
    digits = checked_digits(DEFAULT_DIGITS if args.digits is None else args.digits)
    side = common.default_side(args) or 1
    settings = Settings(
        digits, args.method, not args.no_regularize, args.verify, side, GUARD_DIGITS
    )
    if args.bound:
        require_proof(settings)
    results = _results(args, settings)
    if not results:
        raise InputError("there is nothing to evaluate: give an expression, -f FILE or -")
    if output := FORMATS[args.format](results, args):
        print(output)
    return tell_of_errors(results, args)
