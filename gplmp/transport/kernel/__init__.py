"""Transport's series, compiled by Numba: the extra ``fast``. docs/kernel.md has the proof.

``fixed_width/`` and ``any_length/`` have the compiled code. On Python's side:

    layout, records, workspace    what the compiled code is given, and its room to work in
    placing, located_words        words as its arrays
    entries                       the calls
    values                        its results
    loading                       when a kernel runs; it gets one by compiling, cache and helper
"""
