"""The partners of the selected site: a list of them, and their routes."""

import pandas as pd

from biosc.analysis.shipments import ENDS, pair_totals
from biosc.i18n import _, number
from biosc.maps.parts import Partner
from biosc.maps.scene import Scene
from biosc.palette import DARK
from biosc.planning.plan import Plan
from biosc.planning.tracks import TracksOnDemand
from biosc.words.names import site_names

_DECIMALS = {"tonnes": 0, "km": 0, "haulage": 2, "price": 2}


def add_partners(scene: Scene, plan: Plan, tracks: TracksOnDemand, flows: pd.DataFrame) -> None:
    """Nothing unless exactly one site is selected, and it has some of these flows, which have a `colour`."""
    selected = [site for site in scene.sites if site["selected"]]
    if len(selected) != 1:
        return
    site = selected[0]["id"]
    own = flows[(flows["from"] == site) | (flows["to"] == site)]
    if own.empty:
        return
    names, totals = site_names(plan.study), pair_totals(own)
    colours = own.sort_values("tonnes").groupby(ENDS)["colour"].last().to_dict()
    headings = {"tonnes": "t", "km": "km", "haulage": _("Haulage USD/t"), "price": _("Price USD/t")}
    columns = [column for column in headings if column in totals]
    rows: list[Partner] = []
    for own_end, other_end, side in (("to", "from", _("Receives from")), ("from", "to", _("Ships to"))):
        for trip in totals[totals[own_end] == site].to_dict("records"):
            pair = trip["from"], trip["to"]
            figures = ["–" if pd.isna(trip[name]) else number(trip[name], _DECIMALS[name]) for name in columns]
            row: Partner = {
                "id": trip[other_end],
                "from": trip["from"],
                "to": trip["to"],
                "side": side,
                "colour": colours[pair],
                "cells": [names[trip[other_end]], *figures],
                "route": tracks().routes.get(pair),
            }
            rows.append(row)
    scene.partners = {"title": selected[0]["label"], "headings": [headings[name] for name in columns], "rows": rows}
    if any(row["route"] for row in rows):
        scene.add_legend(_("Selected site"), [{"colour": DARK, "width": 1.6, "label": _("Routes by road")}])
