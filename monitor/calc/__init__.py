"""The calculators: a case in; named values, and curves to plot, out."""
