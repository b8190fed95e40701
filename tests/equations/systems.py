"""Systems whose solutions are known."""

import mpmath


def gpl_system(word, y):
    """The matrix of G(word; y) and its subwords, and their texts, from the total differential."""
    words = [tuple(range(len(word)))]
    for places in words:
        shorter = (places[:j] + places[j + 1 :] for j in range(len(places)))
        words += [x for x in shorter if x not in words]
    rows = []
    for places in words:
        row = ["0"] * len(words)
        chain = [y, *(word[k] for k in places), "0"]
        for j in range(len(places)):
            before, own, after = chain[j : j + 3]
            column = words.index(places[:j] + places[j + 1 :])
            for sign, other in (("+", before), ("-", after)):
                if other != own:
                    row[column] += f" {sign} log(({other}) - ({own}))"
        rows.append(row)
    texts = [
        f"eps^{len(places)}*G({', '.join(word[k] for k in places)}; {y})" if places else "1"
        for places in words
    ]
    return rows, texts


def last(series):
    return series.coefficients[max(series.coefficients)]


def assert_close(value, expected, digits):
    """Within the digits, or 0 for a value that is smaller than they can show."""
    __tracebackhide__ = True
    unit = mpmath.mpf(10) ** -digits
    assert abs(value - expected) <= unit * (abs(expected) if value else 1), (value, expected)


def assert_overlap(first, second):
    __tracebackhide__ = True
    for a, b in zip(first, second, strict=True):
        assert a.enclosures.keys() == b.enclosures.keys()
        for x, y in zip(a.enclosures.values(), b.enclosures.values(), strict=True):
            assert abs(x.mid - y.mid) <= x.radius + y.radius, (a.label, x, y)
