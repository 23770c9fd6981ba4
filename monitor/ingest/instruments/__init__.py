"""Files that instruments write come in, and sights or tables go out. There is a module a format."""

from monitor.ingest.instruments.gsi import GSI
from monitor.ingest.instruments.m5 import M5

SURVEY_FORMATS = (GSI, M5)
