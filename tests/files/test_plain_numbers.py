import random

import numpy as np

from biosc.files.numbers import parse_number, plain_numbers, settle_marks

CELLS = [
    "",
    "7",
    "850",
    "-3",
    "1.200",
    "1.234",
    "0.250",
    "12.5",
    "1234.567",
    "1,5",
    "1,200",
    "2,345",
    "1 200",
    "1\n2",
    "x",
]


def test_a_column_read_at_once_is_read_as_it_would_be_cell_by_cell():
    draw, read_at_once = random.Random(0), 0
    for _ in range(3000):
        cells = draw.choices(CELLS, k=3)
        if found := plain_numbers(cells):
            marks, doubtful = settle_marks(cells, {draw.choice(".,")}, are_large=True)
            assert (marks, doubtful) == ({found[1]}, "")
            np.testing.assert_equal(found[0], [parse_number(cell, marks) if cell else np.nan for cell in cells])
            read_at_once += 1
    assert read_at_once > 100
