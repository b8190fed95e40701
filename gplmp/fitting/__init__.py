"""Finds closed forms, as integer relations among digits. docs/fit.md has the method.

closed_forms           what users call, and what they get
targets, guesses       the parts of a value to fit, and the basis and weights that it suggests
bases, spaces          the built-in bases from their published rules, and lists of elements
plans, search          which spaces to try in what order, and trying them on rising digits
lattices               one try: LLL, and the confirmation on further digits
samples, measurements  the digits of expressions at points, and those of decimals
spelling, failures     the text of a closed form, or of why there is none
"""
