"""Jobs that run unattended."""
