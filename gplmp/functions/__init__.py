"""The library of functions: their argument forms, and what each is made of."""
