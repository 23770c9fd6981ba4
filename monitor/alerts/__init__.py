"""Rules and level changes, given results and the time. Times are days since 1970."""
