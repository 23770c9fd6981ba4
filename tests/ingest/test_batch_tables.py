"""The tables that a batch hands over have exactly their declared columns and types."""

import pandas as pd

from monitor.ingest.batch import Batch, ReadingRow


def test_a_readers_own_columns_are_dropped_and_missing_ones_get_their_defaults():
    batch = Batch(readings=[pd.DataFrame({"point": ["crown"], "amount_mm": [3], "is_doubtful": [True]})])
    table = batch.take_readings()
    assert tuple(table.columns) == ReadingRow._fields
    assert (table["amount_mm"].dtype, table["time_s"].dtype) == ("float64", "int64")
    assert (table["point"].tolist(), table["sheet"].tolist()) == (["crown"], [""])
