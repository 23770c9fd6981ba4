"""The Nishihara and LDP model of a section. Its fit gives both the parameters and the forecast.

A section's points on the wall and its earlier neighbours come in. A `SectionFit` goes out, and from it the
parameters and each point's forecast. Equation numbers are those of docs/model.md. Read in this order:

    model, timeline             the terms of the curve, and the days on which they are worked out
    observations                the readings and their errors
    neighbours, information     which earlier sections count, and what each one says
    priors, preparation         the prior that they give
    fit                         the fit
    parameters, diagnostics     the physical parameters, and the checks of the fit
    fitted_curve, forecast      the curve up to the last reading, and its median from there on
    forecast_band               the forecast's 90% band
    zone_fit, zone_parameters   the joint fit of a zone's sections, and its parameters

`hyperparameters` holds the priors' constants. `comparisons` and `regression` fit other curves, only for show.
"""

FIT_FAILURES = (ArithmeticError, ValueError, IndexError)  # LinAlgError is a ValueError
