"""The names of functions and constants. Every reader takes all of them, so a text may mix them.

``functions/argument_forms.py`` has what the functions do. A name that one language uses in a sense
of its own is translated by that language's reader.
"""

from __future__ import annotations

import unicodedata

from gplmp.languages.tree import Node, Symbol

_CIRCULAR = [name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]

#: gplmp's name for a function, and then the other spellings. The first is Mathematica's.
_SPELLINGS = {
    "G": "G GeneralizedPolyLog GeneralizedPolylog GPL",
    "H": "HPL HarmonicPolyLog",
    "S": "PolyLog",
    "polylog": "PolyLog",
    "MultiPolylog": "MultiPolylog MultiplePolyLog",
    "zeta": "Zeta",
    "MultiZeta": "MultiZeta MultipleZeta MZV mzv mzv_ euler_ zetamult",
    "log": "Log ln ln_",
    "log10": "Log10",
    "Log2": "Log2",
    "LogGamma": "LogGamma lnGAMMA loggamma",
    "sqrt": "Sqrt sqrt_",
    "exp": "Exp",
    "pow": "Power",
    "real_part": "Re",
    "imag_part": "Im",
    "conjugate": "Conjugate",
    "abs": "Abs abs_",
    "arg": "Arg argument",
    "Sign": "Sign signum",
    "Max": "Max max max_",
    "Min": "Min min min_",
    "evalf": "N expand simplify normal factor collect Expand ExpandAll Simplify FullSimplify "
    "Together Factor Apart Cancel Collect FunctionExpand",
    "Gamma": "Gamma GAMMA tgamma gamma",
    "PolyGamma": "PolyGamma polygamma psi Psi",
    "factorial": "Factorial fac_",
    "binomial": "Binomial binom_",
    "Li2": "Li2 li2_",
    "O": "O Order",
    "SeriesCoefficient": "SeriesCoefficient",
    "Coefficient": "Coefficient coeff",
    **{name: name.capitalize() for name in _CIRCULAR},
    **{f"a{name}": f"Arc{name.capitalize()} arc{name}" for name in _CIRCULAR},
    "atan": "ArcTan",
    "acot": "ArcCot",
    "acoth": "ArcCoth",
}
_OWN_NAMES = (
    "Hlog Hpl Li Mpl polylogmult Li3 dilog Cl HarmonicNumber atan2 ArcTan arctan Complex Rational "
    "Pochhammer Beta lgamma SubPlus SubMinus Series SeriesData Normal Limit DerivativeAtZero"
)

#: Every spelling of a function, and gplmp's name for it.
FUNCTIONS = {other: name for name, others in _SPELLINGS.items() for other in others.split()}
FUNCTIONS |= {name: name for name in (*_SPELLINGS, *_OWN_NAMES.split())}

IN_MATHEMATICA = {name: others.split()[0] for name, others in _SPELLINGS.items()}


def _spellings(names: str) -> frozenset[str]:
    return frozenset(spelling for spelling, name in FUNCTIONS.items() if name in names.split())


#: The polylogarithms proper, which ``gplmp table --extract`` looks for.
POLYLOGS = _spellings("G Hlog Hpl H S Li Mpl MultiPolylog polylogmult polylog Li2 Li3 dilog") | {
    "G_with_signs"
}
#: Each of these is plus or minus one GPL.
SINGLE_GPLS = POLYLOGS | _spellings("zeta MultiZeta")
#: Functions that leave a value as it is.
IDENTITIES = _spellings("evalf")
#: Functions that go element by element only over their first argument.
SERIES_FORMS = _spellings("Series SeriesCoefficient Coefficient Normal Limit DerivativeAtZero")
#: Functions for which a list is one argument. All others go over it element by element.
TAKE_LISTS = _spellings(
    "G Hlog Hpl H S Li Mpl MultiPolylog polylogmult zeta MultiZeta Max Min SeriesData"
) - {"PolyLog"}

#: One of these with no brackets is a slip, unless it has a value.
NEVER_VARIABLES = frozenset(
    "GeneralizedPolyLog HPL Li Li2 Li3 PolyLog zeta Zeta MultiZeta MZV log Log sqrt Sqrt exp Exp "
    "real_part Re imag_part Im conjugate Conjugate abs Abs evalf Complex SubPlus SubMinus".split()
)

#: Each spelling of a constant, and gplmp's name for it.
CONSTANTS = {
    **dict.fromkeys(("Pi", "pi"), "Pi"),
    **dict.fromkeys(("Euler", "EulerGamma"), "EulerGamma"),
    **{name: name for name in ("I", "E", "Catalan", "GoldenRatio", "Degree")},
}
#: A text may assign any other constant.
FIXED = ("Pi", "I")
#: A variable of the caller's may hide any other constant.
RESERVED = (*FIXED, "i0")
#: Ends the name of a variable of the caller's that a text has used, and has since assigned.
EARLIER = "`"
NOT_FINITE = ("nan", "inf", "infinity", "complexinfinity", "indeterminate", "oo", "$failed")
#: Values that are no numbers. Like strings, they are passed over.
WORDS = ("True", "False", "Null", "None", "true", "false")


def is_word(node: Node) -> bool:
    return isinstance(node, Symbol) and (node.name[0] == '"' or node.name in WORDS)


def _greek_letters() -> dict[int, str]:
    """Each as Mathematica escapes it. Both forms of epsilon, and of phi, are the plain letter."""
    escapes = {0x3F5: "\\[Epsilon]", 0x3D5: "\\[Phi]"}
    for code in (*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)):
        _, case, _, *words = unicodedata.name(chr(code)).title().replace("Lamda", "Lambda").split()
        escapes[code] = f"\\[{'Capital' if case == 'Capital' else ''}{''.join(words)}]"
    return escapes


_GREEK = _greek_letters()
_ESCAPED_CONSTANTS = {
    "\\[Pi]": "Pi",
    "\\[ImaginaryI]": "I",
    "\\[ExponentialE]": "E",
    "\\[Infinity]": "Infinity",
}


def plain_name(name: str) -> str:
    """The one spelling of a name that has Greek letters in it."""
    name = name.translate(_GREEK)
    return _ESCAPED_CONSTANTS.get(name, name)
