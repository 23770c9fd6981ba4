"""SQLAlchemy tables and the queries on them. Times are seconds since 1970 in UTC."""
