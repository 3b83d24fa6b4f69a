import datetime
import decimal
import math

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from counterweight._columns import Kind, encode

NOON = "2020-01-01T12:00"
ID = 2 ** 60


@pytest.mark.parametrize("source, kind, expected", [
    ([0.1 + 0.2, None, 3], Kind.NUMBERS, [0.1 + 0.2, None, 3]),
    ([decimal.Decimal("1.5"), np.float64(2), np.int8(3), pd.NA], Kind.NUMBERS, [1.5, 2, 3, None]),
    (pd.Series([1, None], dtype="Int64"), Kind.NUMBERS, [1, None]),
    (pd.Series([1.5, None], dtype="Float64"), Kind.NUMBERS, [1.5, None]),
    (np.arange(6.0).reshape(3, 2)[:, 1], Kind.NUMBERS, [1, 3, 5]),
    (np.ma.masked_equal([1.0, -9.0], -9), Kind.NUMBERS, [1, None]),
    (pd.Series(pd.to_timedelta(["36h", None])), Kind.NUMBERS, [1.5, None]),
    (pd.Series([ID, ID + 1]), Kind.LONG_INTEGERS, [str(ID), str(ID + 1)]),
    (pd.Series([2, 1, None]).astype("category"), Kind.ORDERED, ["2", "1", None]),
    (pd.Series([True, None, False], dtype="boolean"), Kind.CATEGORIES, ["true", None, "false"]),
    (list(np.array([True, False])), Kind.CATEGORIES, ["true", "false"]),
    (pd.Series(["NA", "", None, math.nan]), Kind.STRINGS, ["NA", "", None, None]),
    (np.array([NOON, "NaT"], dtype="datetime64[ns]"), Kind.DATES, [18262.5, None]),
    (pd.Series(pd.to_datetime([NOON + "+06:00", None])), Kind.DATES, [18262.25, None]),
    (pd.Series(pd.PeriodIndex(["2020-01", None], freq="M")), Kind.DATES, [18262, None]),
    (pa.array([1.5, None]), Kind.NUMBERS, [1.5, None]),
    (pa.chunked_array([[1], [None]]), Kind.NUMBERS, [1, None]),
    (pa.array([0.5, None], pa.float32()), Kind.SINGLES, [0.5, None]),
    (pl.Series([0.5, None], dtype=pl.Float32), Kind.SINGLES, [0.5, None]),
    (pd.Series([0.5, None], dtype="float[pyarrow]"), Kind.SINGLES, [0.5, None]),
    (list(np.array([0.5], "float32")), Kind.SINGLES, [0.5]),
    (pa.array(["1", None]).dictionary_encode(), Kind.CATEGORIES, ["1", None]),
    (pl.Series(["1", None], dtype=pl.Categorical), Kind.CATEGORIES, ["1", None]),
    (pl.Series(["b", None, "c"], dtype=pl.Enum(["c", "a", "b"])), Kind.ORDERED, ["b", None, "c"]),
    (pl.Series([1, None]), Kind.NUMBERS, [1, None]),
    (pl.Series([ID + 1, None]), Kind.LONG_INTEGERS, [str(ID + 1), None]),
    (pa.array([-ID - 1, None]), Kind.LONG_INTEGERS, [str(-ID - 1), None]),
    (pd.Series([ID + 1, None], dtype="Int64"), Kind.LONG_INTEGERS, [str(ID + 1), None]),
    (np.array([1, 2], ">f8"), Kind.NUMBERS, [1, 2]),
    ([datetime.date(2020, 1, 1), None], Kind.DATES, [18262, None]),
])
def test_values_keep_their_meaning(source, kind, expected):
    column = encode(source)
    assert column.kind == kind
    assert [None if value != value else value for value in column.decoded()] == expected


def test_integers_of_128_bits_are_numbers():
    assert encode(pl.Series([1, None, -3], dtype=pl.Int128)).decoded()[::2] == [1, -3]
    assert encode(pl.Series([2 ** 70, 2 ** 70 + 1], dtype=pl.Int128)).levels == [str(2 ** 70), str(2 ** 70 + 1)]


def test_an_ordered_dictionary_keeps_its_order():
    array = pa.DictionaryArray.from_arrays([2, None, 0, 3], ["low", "unused", "mid", "high"], ordered=True)
    for source in (array, pa.chunked_array([array]), pd.Series(pd.arrays.ArrowExtensionArray(array))):
        column = encode(source)
        assert (column.kind, column.levels, column.decoded()) == (Kind.ORDERED, ["low", "mid", "high"], ["mid", None, "low", "high"])
