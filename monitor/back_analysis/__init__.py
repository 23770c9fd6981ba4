"""The Nishihara and LDP model of a section. Its fit gives both the parameters and the forecast.

A section and its neighbours come in, and a `SectionFit` goes out. docs/model.md numbers the equations. Read
`model`, `observations`, `information`, `priors`, `fit` and `forecast` in that order.
"""

FIT_FAILURES = (ArithmeticError, ValueError, IndexError)  # LinAlgError is a ValueError
