"""Write docs/tables.md from the declarations of tables and settings."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from biosc.files.cells import cell_text
from biosc.models.registry import MODELS
from biosc.study.common import MARKS
from biosc.study.roads import CLOSURES, DISTANCES, SPEEDS
from biosc.study.schema import LARGEST, Column, Table

COMMON = (DISTANCES, CLOSURES, SPEEDS, MARKS)
INTRODUCTION = """\
# Table reference

`make reference` generates this page from the declarations that validation and the editors also use.
A column whose blank is "required" needs a value in every row."""


def allowed(column: Column) -> str:
    if column.refers:
        return f"an id in `{column.refers}`" + (f": {', '.join(column.kinds)}" if column.kinds else "")
    if column.numeric:
        upper = "" if column.maximum == LARGEST else f" to {column.maximum:g}"
        return ("whole, " if column.type == "integer" else "") + f"from {column.minimum:g}{upper}"
    return ", ".join(column.choices) or ("yes, no" if column.type == "flag" else "text")


def columns(declared: Iterable[Column]) -> str:
    rows = ["| Name | Unit | Values | Blank | Meaning |", "|---|---|---|---|---|"]
    for column in declared:
        blank = "required" if column.required else cell_text(column.default)
        rows.append(
            f"| `{column.name}` | {column.unit} | {allowed(column)} | {blank} | {column.label}. {column.help} |"
        )
    return "\n".join(rows)


def tables(declared: Iterable[Table]) -> Iterator[str]:
    for table in declared:
        key = f" One row for each `{', '.join(table.key)}`." if table.key else ""
        yield from (f"### {table.name}.csv", table.help + key, columns(table.columns))


def with_unit(column: Column) -> str:
    return f"`{column.name}`" + (f" ({column.unit})" if column.unit else "")


def reference() -> str:
    parts = [INTRODUCTION]
    for name, model in MODELS.items():
        parts += [f"## {model.title} (`{name}`)", "### Settings", columns(model.schema.settings)]
        parts += tables(table for table in model.schema.tables if table not in COMMON)
        results = [
            f"| `{table.name}.csv` | {', '.join(map(with_unit, table.columns))} | {table.help} |"
            for table in model.results
        ]
        parts += ["### Results", "\n".join(["| File | Columns | Content |", "|---|---|---|", *results])]
    return "\n\n".join([*parts, "## Tables of every model", *tables(COMMON)]) + "\n"


if __name__ == "__main__":
    (Path(__file__).parents[1] / "docs" / "tables.md").write_text(reference(), "utf-8")
