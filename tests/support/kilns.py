"""A study of the tiny model, and what a process needs in order to know that model."""

from pathlib import Path

from biosc.study.study import Study
from tests.support import tiny_model
from tests.support.studies import with_csv

KNOWING_THE_MODEL = {"BIOSC_MODELS": tiny_model.__name__, "PYTHONPATH": str(Path(__file__).parents[2])}


def one_kiln():
    """It takes the near woodlot's 100 t over 10 km and 50 t over 50 km, for 350 USD."""
    return with_csv(
        Study(tiny_model.MODEL.schema, "One kiln"),
        sites="id,kind,lat,lon | W1,woodlot,-31.33,-58.1 | W2,woodlot,-31.1,-58.2 | K,kiln,-31.4,-58.1",
        wood="site,tonnes | W1,100 | W2,100 | K,150",
        distances="from,to,km | W1,K,10 | W2,K,50",
    )
