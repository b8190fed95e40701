"""Mathematica's own names, by what they might do. ``forms.py`` has those that are understood."""

from __future__ import annotations

from gplmp.languages.spellings import FUNCTIONS

WAY_OUT = "Have Mathematica evaluate it, and save the result with Put"

#: These change what their first argument names.
CHANGE_FIRST = frozenset(
    "Set SetDelayed Unset TagSet TagSetDelayed TagUnset AppendTo PrependTo AddTo SubtractFrom "
    "TimesBy DivideBy Increment Decrement PreIncrement PreDecrement AssociateTo KeyDropFrom "
    "ApplyTo SetAttributes ClearAttributes".split()
)
#: These change any name in their arguments.
CHANGE_ALL = frozenset("UpSet UpSetDelayed Clear ClearAll Remove Protect".split())
#: These may change any name at all.
CHANGE_ANY = frozenset(
    "Get ToExpression Symbol NotebookEvaluate ReadList Read ImportString RunThrough DumpGet "
    "Install Names".split()
)
#: With one of these on the left, an assignment changes the name within it.
PROPERTIES = frozenset(
    "Part DownValues OwnValues SubValues UpValues NValues Attributes Default N HoldPattern "
    "Condition".split()
)
#: With one of these on the left, it changes no value.
REMARKS = frozenset("MessageName Options Format SyntaxInformation MakeBoxes".split())
#: After one of these, the statements that follow may not run.
JUMPS = frozenset("Return Abort Throw Goto Exit Quit".split())
CHANGES = CHANGE_FIRST | CHANGE_ALL | CHANGE_ANY

#: Calls of these are not evaluated, and nor are their arguments.
PROGRAM_CODE = (CHANGES | JUMPS) | frozenset(
    "CompoundExpression Block DynamicModule Do For While Switch Function Slot SlotSequence Out Map "
    "MapAll MapThread MapIndexed Scan Apply MapApply Nest NestList Fold FoldList FixedPoint Catch "
    "Check Quiet Hold HoldForm ReleaseHold Evaluate Unevaluated Condition Pattern PatternTest "
    "Print Echo Message MessageName Information Needs Begin End BeginPackage EndPackage "
    "SetOptions SetDirectory Unprotect Off On Put PutAppend Save Export Import Compile Timing "
    "AbsoluteTiming Monitor Assuming".split()
)
#: As an element, one of these stands for several, or for none.
SPLICES = frozenset("Sequence Nothing Splice".split())
#: Common functions that gplmp does not read. Any other is an unknown function.
OTHER_FUNCTIONS = frozenset(
    "Floor Ceiling Round Mod Quotient IntegerPart FractionalPart Chop Rationalize Numerator "
    "Denominator Factorial2 Erf Erfc BernoulliB Fibonacci Prime UnitStep "
    "HeavisideTheta KroneckerDelta Boole Hypergeometric2F1 HypergeometricPFQ EllipticK EllipticE "
    "CubeRoot Surd Root Integrate NIntegrate NSum Derivative Solve PowerExpand ComplexExpand "
    "Refine CoefficientList Exponent Length First Last Rest Most Take Drop Append Prepend "
    "Range Array Total Flatten Reverse Sort Union Select Cases Thread Transpose Dot Det Inverse "
    "Tr Span Replace SameQ UnsameQ Unequal TrueQ IntegerQ NumberQ NumericQ EvenQ OddQ "
    "StringJoin ToString SetPrecision".split()
)
#: Mathematica does not let a text assign these, and they have a numerical value.
CONSTANTS = frozenset("E Catalan EulerGamma GoldenRatio Degree Infinity True False Null".split())

_OF_PACKAGES = "G GPL H HPL S Li Li2 Li3 Hlog Hpl Mpl Cl Psi MZV MultiZeta MultiPolylog GAMMA"
# Older versions lack these, so a text may define them.
_RECENT = "GeneralizedPolyLog GeneralizedPolylog HarmonicPolyLog MultiplePolyLog MultipleZeta"
_NOT_PROTECTED = f"{_OF_PACKAGES} {_RECENT} SubPlus SubMinus".split()
#: Nor does it let a text define these functions.
PROTECTED = frozenset(
    name
    for name in (*FUNCTIONS, *PROGRAM_CODE, *OTHER_FUNCTIONS)
    if name[0].isupper() and name not in _NOT_PROTECTED
)
