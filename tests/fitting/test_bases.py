"""Each built-in basis has its published size, has no relation, and spans its words."""

import itertools
import random
import re

import pytest

import gplmp
from gplmp.fitting.bases import BASES, Kind, monomials
from gplmp.fitting.search import own_relation
from gplmp.fitting.spaces import built_in
from tests.helpers import PUBLISHED, assert_digits, needs_fit, needs_published

pytestmark = needs_fit

DIMENSIONS = {
    "zeta": [0, 1, 1, 1, 2, 2, 3, 4, 5, 7, 9, 12, 16, 21, 28, 37, 49, 65],
    "alternating": [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233],
    "fourth-roots": [2**w for w in range(1, 9)],
    "sixth-roots": [3, 8, 21, 55, 144, 377],
}
ALPHABETS = {
    "zeta": ["0", "1"],
    "alternating": ["0", "1", "-1"],
    "fourth-roots": ["0", "1", "-1", "I", "-I"],
    "sixth-roots": ["0", *(f"exp({k}*I*Pi/3)" for k in range(6))],
}


def parities(basis):
    return (Kind(False),) if basis.is_real else (Kind(False), Kind(True))


@pytest.mark.parametrize("name", BASES)
def test_the_dimensions_are_the_published_ones(name):
    basis = BASES[name]
    weights = range(1, basis.most_weight + 1)
    sizes = [sum(len(monomials(basis, w, odd)) for odd in parities(basis)) for w in weights]
    assert sizes == DIMENSIONS[name]


@pytest.mark.parametrize("name", BASES)
@pytest.mark.slow
def test_no_basis_has_a_relation(name):
    """The two parities are searched together while that is quick."""
    basis = BASES[name]
    for weight, size in enumerate(DIMENSIONS[name], 1):
        together = [parities(basis)] if size < 60 else [(odd,) for odd in parities(basis)]
        for kinds in together if 0 < size < (80 if basis.is_real else 150) else ():
            assert own_relation(built_in(basis, (weight,), kinds, 1), 8) is None


@pytest.mark.parametrize(
    ("name", "weight", "count"),
    [("zeta", 14, 10), ("alternating", 7, 10), ("fourth-roots", 5, 10), ("sixth-roots", 4, 10)],
)
@pytest.mark.slow
def test_random_words_are_combinations_of_their_basis(name, weight, count):
    rng = random.Random(weight)
    words = [rng.choices(ALPHABETS[name], k=w) for w in (weight, weight - 1) for _ in range(count)]
    texts = [f"G({', '.join(word)}; 1)" for word in words]
    forms = gplmp.evaluate_many([x.text for x in gplmp.fit(texts, basis=name)], digits=900)
    for form, value in zip(forms, gplmp.evaluate_many(texts, digits=900), strict=True):
        assert_digits(form, value, 895)


def as_polynomial(text):
    """Its value with unrelated fractions for the constants, so that only equal forms agree."""
    constant = r"(?:MultiZeta|Zeta|zeta|PolyLog|Li|Log|log)[(\[][][{}0-9, /-]*?[])](?:\))?"
    names = set()

    def named(match):
        kind = "z" if "eta" in match[0] else "l"
        body = match[0][:-1] if match[0].count(")") > match[0].count("(") else match[0]
        names.add(name := kind + "x".join(re.findall("[0-9]+", body)))
        return name + match[0][len(body) :]

    text = re.sub(constant, named, text).replace("Pi", "p")
    at = {name: f"{random.Random(name).randrange(10**9)}/999999937" for name in (*names, "p")}
    return gplmp.evaluate(text, at, digits=90)


@needs_published
@pytest.mark.slow
def test_published_closed_forms_are_found_again():
    text = (PUBLISHED / "closed_forms" / "MZVlist.m").read_text()
    text = " ".join(text.split())
    pairs = itertools.pairwise(re.split(r"(G\[\{[^}]*\}, 1\]) ->", text)[1:])
    rules = [(g, form.rstrip(", }")) for g, form in pairs if g.startswith("G[")]
    assert len(rules) == 4760
    forms = gplmp.fit([g for g, _ in rules[::9]], default_side=-1)
    for (_, published), form in zip(rules[::9], forms, strict=True):
        assert_digits(as_polynomial(form.text), as_polynomial(published), 80)
