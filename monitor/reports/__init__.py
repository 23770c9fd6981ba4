"""Reports: one content model, drawn from the latest run and written in several formats."""
