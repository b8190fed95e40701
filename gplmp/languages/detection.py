"""Tells which system wrote a text: by the file's suffix, or by what only that system writes."""

from __future__ import annotations

import re
from pathlib import PurePath

from gplmp.core.errors import InputError
from gplmp.languages.spellings import FUNCTIONS

DIALECTS = PLAIN, MATHEMATICA, GINSH, FORM, MAPLE = "gplmp", "mathematica", "ginsh", "form", "maple"

_SUFFIXES = {
    **dict.fromkeys((".m", ".wl", ".wls"), MATHEMATICA),
    **dict.fromkeys((".frm", ".prc", ".form"), FORM),
    **dict.fromkeys((".mpl", ".maple"), MAPLE),
    ".ginsh": GINSH,
}
_PACKED = (".gz", ".xz", ".bz2")
_SAMPLE = 200_000

_HINT = re.compile(
    r"[\[_`|\n&@]|\+\+|--|/;|:=|/\.|//|\bR\(|\b(?:L|G|id|Local|Global|Fill) "
    r"|ln|log|arc|subs|[A-Z]{5}"
)
_NOT_CODE = re.compile(r'\(\*.*?\*\)|/\*.*?\*/|#[^\n]*|"(?:[^"\\]|\\.)*"', re.DOTALL)
_FORM = re.compile(
    r"(?:^|;)[ \t]*(?:(?i:L|Local|G|Global|Fill|id)[ \t]+[\w\[][^=;\n]*=(?!=)"
    r"|(?i:Symbols?|CFunctions?|AutoDeclare)[ \t]+[\w\[]|\.(?:sort|end)\b)"
    r"|\bH\(R\(|(?<![\w\[])(?:i|pi)_(?!\w| *[\],?:.])|\b(?:ln|mzv|euler)_\("
    r"|^   [A-Za-z][\w(),]* ?=\n+ {6}|^T?FORM \d",
    re.MULTILINE,
)
FORM_BANNER = re.compile(r"(?m)^(?:T|Par)?FORM [^\n]*(?:Run:|bits)")
#: FORM's statistics, or a result that goes on as in its formats C and Fortran.
_OF_FORM_LOG = re.compile(
    r"(?m)^W?Time = +[0-9.]+ sec|^ {6}[A-Za-z\[][^\s=]* ?=[^\n;]*\n {5}&"
    r"|^ {3}([A-Za-z]\w*) ?=\n[^;]*;\s*\n {6}\1 ?\+="
)
_FORM_SYMBOL = re.compile(r"[*/] *\[[^\][,]*\]|(?<!\w)\[[^\][,]*\]\^")
_BRACKET_CALL = re.compile(r"([A-Za-z$][A-Za-z0-9]*)\[")
_PARENTHESIS_CALL = re.compile(r"([A-Za-z]\w*)\(")
_MATHEMATICA = re.compile(r"\\\[|:>")
#: What only Mathematica's reader takes: rules, associations, contexts, parts, patterns and @.
_NEEDS_MATHEMATICA = re.compile(
    r"<\||/\.(?![0-9])|/;|[A-Za-z]`[A-Za-z]|[\w\]]\[\[|[\w\]] *@ *[\w({@]|/@"
    r"|[(\[,] *[A-Za-z]\w*_(?:Integer|\?\w+)? *(?:,[^=\n]*)?[)\]] *:?="
    r"|\b(?:If|Which|Piecewise|Sum|Product|Table|Module|With)\["
)
#: A pure function, whose # would otherwise start a comment.
_PURE_FUNCTION = re.compile(r"#[^\n]*(?<!&)&[ \t]*(?:[;,)\]}\[@/~]|\(\*|$)", re.MULTILINE)
_INCREMENT = re.compile(
    r"(?:^|[;=(])\s*(?:\+\+|--)[A-Za-z]|[\w\]](?:(?:\+\+|--) *(?:[;)]|$)| *[-+*/]=)", re.MULTILINE
)
_POSTFIX = re.compile(r"[\w)}] *// *([A-Z]\w*) *(?:;|//|$)", re.MULTILINE)
_MAPLE_ONLY = {"Hlog", "Mpl", "Hpl", "MultiPolylog", "GeneralizedPolylog", "GAMMA"}
_MAPLE_TOO = {*_MAPLE_ONLY, "ln", "polylog", "dilog", "arctan", "Psi", "Zeta", "MultiZeta", "proc"}
_MAPLE_BLOCK = re.compile(r"\b(?:end +(?:if|do|proc)|fi|od)\s*[;:]")
_MAPLE_SUBS = re.compile(r"\bsubs\(\s*[\[{]?\s*[\w\[\]]+\s*=(?!=)")
#: To Maple, this would be an equation that nothing uses.
_HIDDEN_ASSIGNMENT = re.compile(r"\s*\w+\s*=(?!=)[^:]*:\s*\S")
_PLAIN_ASSIGNMENT = re.compile(r"(?:^|[;:])\s*[\w\[\], ]+=", re.MULTILINE)


def checked_dialect(dialect: str | None) -> str | None:
    name = dialect.lower() if isinstance(dialect, str) else dialect
    if name is not None and name not in DIALECTS:
        raise InputError(f"unknown dialect {dialect!r}: choose from {', '.join(DIALECTS)}")
    return name


def _is_maple(code: str, calls: set[str]) -> bool:
    if ":=" not in code and _HIDDEN_ASSIGNMENT.match(code):
        return False
    if "subs" in calls and _MAPLE_SUBS.search(code):
        return True
    if ":=" in code and _MAPLE_BLOCK.search(code):
        return True
    if ":=" not in code or _PLAIN_ASSIGNMENT.search(code):
        return bool(calls & _MAPLE_ONLY)
    # To ginsh, a text whose statements all end in ":" would show nothing.
    silent = code.rstrip().endswith(":") and ";" not in code
    return silent or bool(calls & _MAPLE_TOO)


def dialect_of_file(file: str) -> str | None:
    path = PurePath(file.lower())
    return _SUFFIXES.get(PurePath(path.stem).suffix if path.suffix in _PACKED else path.suffix)


def _code_in(text: str) -> tuple[str, str]:
    """A sample of ``text``, and the same without what is a comment or a string in any language."""
    sample = text if len(text) <= 2 * _SAMPLE else f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
    return sample, re.sub(r"(?m)(?:^|(?<=[;:]))[ \t]*//[^\n]*", "", _NOT_CODE.sub(" ", sample))


def needs_mathematica(text: str) -> bool:
    """Whether ``text`` has what gplmp's own spelling lacks."""
    code = re.sub(r"//(?!\.)[^\n]*", "", _code_in(text)[1])
    return bool(_NEEDS_MATHEMATICA.search(code))


def _is_mathematica(sample: str, code: str, heads: set[str], calls: set[str]) -> bool:
    if _PURE_FUNCTION.search(sample) or needs_mathematica(sample):
        return True
    assigns = bool(_PLAIN_ASSIGNMENT.search(code))
    if assigns and (":=" in code or (_INCREMENT.search(code) and not calls & FUNCTIONS.keys())):
        return True
    if heads or _MATHEMATICA.search(re.sub(r"//[^\n]*", "", code)):
        return "G_" not in code
    applied = any(name in FUNCTIONS for name in _POSTFIX.findall(code))
    return applied and not calls & FUNCTIONS.keys()


def is_form_log(text: str) -> bool:
    return bool(FORM_BANNER.search(text) or _OF_FORM_LOG.search(text))


def detect(text: str) -> str:
    if not _HINT.search(text):
        return PLAIN
    sample, code = _code_in(text)
    if "\n" in code and is_form_log(code):
        return FORM
    heads = set(_BRACKET_CALL.findall(re.sub(r"(?m)^\*[^\n]*|//[^\n]*", "", code)))
    calls = set(_PARENTHESIS_CALL.findall(code))
    if not any(name[0].isupper() and name in FUNCTIONS for name in heads):
        if _FORM.search(code) or (not heads and _FORM_SYMBOL.search(code)):
            return FORM
        if _is_maple(code, calls):
            return MAPLE
    return MATHEMATICA if _is_mathematica(sample, code, heads, calls) else PLAIN
