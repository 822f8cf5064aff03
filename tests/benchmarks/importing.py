"""Importing a workbook of 20,000 sawmills, against one of 2,000."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import biosc
from tests.benchmarks.measure import alone, row, timed


def sawmills(count):
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "Aserradero": [f"Aserradero {number}" for number in range(count)],
            "Latitud": random.uniform(-34, -28, count).round(5),
            "Longitud": random.uniform(-64, -59, count).round(5),
            "Aserrín (t/mes)": random.integers(10, 900, count),
            "Chips (t/año)": random.integers(100, 20_000, count),
            "Humedad (%)": random.choice([45, 50, 55], count),
        }
    )


def seconds_to_import(count):
    warnings.simplefilter("ignore", biosc.BioscWarning)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "sawmills.xlsx"
        # The first import loads the coast and the towns, which would flatter the ratio.
        for rows in (10, count):
            sawmills(rows).to_excel(file, index=False)
            seconds, study = timed(lambda: biosc.import_file(biosc.blank_study("prices"), file))
    assert (len(study.sites), len(study.tables["supply"])) == (count, 2 * count)
    return seconds


def main():
    few, peak = alone(seconds_to_import, 2_000)
    row("2,000 rows", few, f"{peak:.2f} GB")
    many, peak = alone(seconds_to_import, 20_000)
    row("20,000 rows", many, f"{peak:.2f} GB", against=few)
