"""The calculators of `monitor calc`, which need no project.

A case comes in, with the ground keys of site.toml. An `Outcome` goes out: named values, notes, and curves to
plot. Start with `CALCULATORS` in running.py. Each calculator has a file, and leaves the equations to
`monitor.mechanics`; docs/mechanics.md gives them.
"""
