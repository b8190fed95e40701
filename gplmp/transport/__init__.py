"""Transport: follow the path with local series, under a proven bound on the error.

The suffixes of a word obey F[a w]'(t) = F[w](t)/(t - a), so their values can be carried along the
path from disc to disc. docs/transport.md has the method and the proof; the names here are its.
"""
