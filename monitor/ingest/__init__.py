"""Bytes to checked readings. Nothing here touches the database."""
