"""What each command does, apart from the commands themselves, which take seconds to load."""

from biosc.i18n import N_

SUMMARIES = {
    "app": N_("Start the dashboard."),
    "examples": N_("List the examples."),
    "new": N_("Make a study folder: an empty study of a model, or a copy of an example."),
    "keep": N_("Keep a study's present state as a scenario, which later edits do not change."),
    "check": N_("Validate a study's inputs and distances."),
    "solve": N_("Solve a study. Ctrl+C stops the search and keeps the best plan so far."),
    "import": N_("Add the sites and quantities of a spreadsheet or GIS file to a study, or update them."),
    "propose": N_("Add candidate sites to a study: on the roads, near the biomass."),
    "compare": N_("Set two scenarios side by side. `base` is the study itself."),
    "locate": N_("Try a site at points along the roads, and rank them."),
    "why-not": N_("Force in what the plan rejects at a site, and find what it costs."),
    "inputs": N_("List the inputs that a sweep or a risk run can vary."),
    "sweep": N_("Vary one input over a range, or several over a grid. VALUES is FROM:TO:COUNT or a list."),
    "risk": N_("Draw supply, prices and demand from ranges, with the plan's investments kept."),
    "carbon": N_("Find the plans between the best for money and the least in emissions."),
    "supply": N_("Print what biomass costs delivered to a place, the cheapest first."),
    "earnings": N_("Print each buyer's costs and margin, and each supplier's income."),
    "break-even": N_("Find the value of an input at which a plant is worth building, or the NPV is zero."),
    "new-buyer": N_("Carry a planned plant into a study of prices, and find its NPV at those prices."),
    "hedge": N_("Choose one design for several futures, such as good and bad harvests."),
    "export": N_("Solve, and write .html, .png, .svg, .xlsx, .gpkg or .zip; or the model as .lp or .mps."),
    "template": N_("Write a workbook with no sites, to fill in."),
    "distances": N_("Print road distances between the sites of one file, or from one file's to another's."),
    "sites": N_("Read a file of sites: CSV, Excel, ODS, GeoJSON, GeoPackage, zipped shapefile, KML, KMZ or GPX."),
}
