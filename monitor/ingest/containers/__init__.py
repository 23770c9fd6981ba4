"""Bytes come in, and sheets of cells go out. Start with delimited.py or workbook.py."""
