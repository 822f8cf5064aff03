"""What a study's sites and materials are called."""

from biosc.i18n import _
from biosc.study.names import names_of
from biosc.study.schema import Cells
from biosc.study.study import Study


def site_title(site: Cells) -> str:
    return f"{site['id']} · {site['name']}" if site["name"] and site["name"] != site["id"] else site["id"]


def material_names(study: Study) -> dict[str, str]:
    """Display names by id, made distinct where two materials share one."""
    if study.schema.materials:
        return {id: _(label) for id, label in study.schema.materials.items()}
    return names_of(study, "materials")
