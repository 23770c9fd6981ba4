"""What the readings and the fit mean for the tunnel: limits, dates, and checks of ground and support.

A section with its neighbours comes in, and the `SectionResult` of `results.py` goes out. No alert level is
decided here. Start at `section.py`, which joins these steps:

    measured                          values, rates and reading intervals, which need no model
    limits                            the allowable displacement in force
    fitted, point_forecast            the parameters, and each forecast with its chance and dates
    expected_movement                 the forecast of a point that has too few readings
    arch_result, shotcrete_load       the arch's closure, and the load that it puts on the shotcrete
    radial_movement, ground_checks    what the movement implies, against the models of `design`
    lining_readiness                  when the lining may be cast, and what holds it back

Three answers need several sections, and are worked out when they are asked for:

    zone_ground                       a zone's parameters and rock mass; `tightening` sets a limit by it
    limit_comparison                  every limit of a section, with the chance of passing it
    stretch_forecast, stretch_advice  the stretch ahead of a face; `support_options` compares supports

`skill.py` scores past forecasts. Equation numbers are those of docs/model.md.
"""
