"""The list of file formats. A file that is in none of them is read as delimited text, such as CSV.

To add a format, write a module in containers/ or instruments/ that defines one of the three classes in
format_contract.py, and add it here. Among formats of one class, the first that recognises a file reads it.
"""

from monitor.ingest.containers.workbook import WORKBOOK
from monitor.ingest.format_contract import FileFormat
from monitor.ingest.instruments.gsi import GSI
from monitor.ingest.instruments.m5 import M5
from monitor.ingest.instruments.natm_export import NATM_EXPORT
from monitor.ingest.instruments.toa5 import TOA5

FORMATS: list[FileFormat] = [WORKBOOK, GSI, M5, TOA5, NATM_EXPORT]
