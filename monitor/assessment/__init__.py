"""What the readings and the fit mean for the tunnel: limits, dates, and checks of ground and support.

A section with its neighbours comes in, and the `SectionResult` of `results.py` goes out. No alert level is
decided here. Start at `section.py`, which joins these steps:

    measured                          values, rates and reading intervals, which need no model
    limits                            the allowable displacement in force
    fitted, point_forecast            the parameters, and each forecast with its chance and dates
    lining_readiness                  when the lining may be cast
    radial_movement, ground_checks    what the movement implies, against the models of `design`

`skill.py` scores past forecasts. Equation numbers are those of docs/model.md.
"""
