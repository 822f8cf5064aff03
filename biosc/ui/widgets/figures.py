"""Read-only tables whose numbers are written as the language writes them."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from biosc.i18n import number

# Formatting cell by cell is slow, so a larger table leaves it to the browser.
_MOST_STYLED_CELLS = 20_000


def show_figures(
    frame: pd.DataFrame, decimals: Mapping[str, int] | None = None, shades: Any = None, **options: Any
) -> None:
    """Columns of floats get two decimals unless `decimals` says otherwise. `shades` is a style for each cell."""
    floats = {name: (decimals or {}).get(name, 2) for name in frame.select_dtypes("float")}
    shown: Any = frame
    if frame.size <= _MOST_STYLED_CELLS:
        shown = frame.style.format(
            {name: partial(number, decimals=places) for name, places in floats.items()}, na_rep=""
        )
        shown = shown if shades is None else shown.apply(lambda _cells: shades, axis=None)
    else:
        labels = options.get("column_config", {})
        options["column_config"] = labels | {
            name: st.column_config.NumberColumn(labels.get(name), format="localized") for name in floats
        }
        shown = frame.round(floats)
    usual: dict[str, Any] = {"hide_index": True, "row_height": 28, "placeholder": ""}
    st.dataframe(shown, **usual | options)
