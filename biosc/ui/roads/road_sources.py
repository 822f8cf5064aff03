"""Choosing where a study's roads come from."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.distance import sources
from biosc.distance.edits import file_name_in_study, with_road_file, without_source
from biosc.distance.sources import MAIN, OSM, STRAIGHT
from biosc.errors import InputError, raise_errors
from biosc.files.crs import parse_crs
from biosc.i18n import _, ngettext, number
from biosc.maps.road_map import add_download_area
from biosc.maps.scene import Scene
from biosc.progress import Monitor
from biosc.roads.download import missing_cells
from biosc.roads.download_area import cells_for, in_requests
from biosc.roads.paving import UNKNOWN, UNTAGGED
from biosc.roads.road_files import ROAD_SUFFIXES, read_road_file
from biosc.session.tasks import Task
from biosc.session.workspace import Workspace
from biosc.study.roads import Roads, RoadSettings
from biosc.study.rows import field_of
from biosc.study.schema import Column
from biosc.study.validation import validate
from biosc.ui.widgets.changes import mirror, on_upload
from biosc.ui.widgets.editors import value_editor
from biosc.ui.widgets.messages import plain, show_errors
from biosc.ui.widgets.waiting import follow

RoadsChange = Callable[[Roads], Roads]


def edit_roads(space: Workspace, change: RoadsChange) -> None:
    """Change the study's roads, as one edit."""
    space.edit(lambda study: replace(study, roads=change(study.roads)))


def show_sources(space: Workspace) -> None:
    roads = space.study.roads
    for source in roads.sources:
        if source not in (MAIN, STRAIGHT):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(_("OpenStreetMap download") if source == OSM else plain(source), width="stretch")
                remove = partial(without_source, source=source)
                st.button(
                    _("Remove"), key=f"remove {source}", type="tertiary", on_click=edit_roads, args=(space, remove)
                )

    for source, label, help in (
        (MAIN, _("Bundled main roads"), _("They serve the sites that your own or downloaded roads do not reach.")),
        (STRAIGHT, _("Estimate where no road leads"), _("Otherwise a pair with no route has no link.")),
    ):
        is_the_only_source = roads.sources == (MAIN,) == (source,)
        _switch(
            space, f"use {source}", label, help, source in roads.sources, partial(_toggled, source), is_the_only_source
        )


def show_truck(space: Workspace) -> None:
    """The truck, and the routes that it prefers."""
    roads = space.study.roads
    if not sources.file_names(roads):
        st.info(_("The bundled main roads tell no limits and no surfaces. Download the local roads, or add your own."))
    for settings in (
        (RoadSettings.truck_weight_t, RoadSettings.truck_height_m),
        (RoadSettings.unpaved_kmh, RoadSettings.unpaved_cost_factor),
    ):
        for place, setting in zip(st.columns(2, vertical_alignment="bottom"), settings, strict=True):
            with place:
                _setting_editor(space, field_of(setting).column)
    _setting_editor(space, field_of(RoadSettings.paved_only).column)
    _switch(
        space,
        "fastest",
        _("Fastest route, not shortest"),
        _("By the speeds on the Data page. Haulage is still charged by distance."),
        roads.by == "time",
        lambda now: replace(now, by="length" if roads.by == "time" else "time"),
    )
    _switch(
        space,
        "tracks",
        _("Use farm and forest tracks"),
        _("In OpenStreetMap roads. A download has them only if this was on."),
        roads.tracks,
        lambda now: replace(now, tracks=not roads.tracks),
    )
    if loaded := sources.loaded_local_roads(space.study):
        _name, links = loaded
        share = links.loc[links["surface"].isin([UNTAGGED, UNKNOWN]), "km"].sum() / links["km"].sum()
        if share:
            text = _("No surface is stated for {percent}% of these roads' length. That part counts as paved.")
            st.caption(text.format(percent=number(100 * share)))


def _setting_editor(space: Workspace, setting: Column) -> None:
    def apply(value: object) -> None:
        space.edit(lambda study: study.with_settings(**{setting.name: setting.default if value is None else value}))

    value_editor(setting, space.in_editors.settings[setting.name], f"setting {setting.name}", apply)


def _switch(
    space: Workspace, name: str, label: str, help: str, on: bool, change: RoadsChange, disabled: bool = False
) -> None:
    st.toggle(label, on, help=help, disabled=disabled, **mirror(name, on, lambda _on: edit_roads(space, change)))


def _toggled(source: str, roads: Roads) -> Roads:
    return (
        without_source(roads, source) if source in roads.sources else replace(roads, sources=(*roads.sources, source))
    )


def start_fetching(space: Workspace, name: str, stage: str, fetch: Callable[[Monitor], RoadsChange]) -> None:
    """Get roads in the background. The study changes only once they are whole, whichever page is open by then."""
    slot = space.slot

    def work(monitor: Monitor) -> bool:
        change = fetch(monitor)
        monitor.raise_if_stopped()
        if space.slot == slot:
            edit_roads(space, change)
        return True

    space.tasks[name] = Task(work, stage, outlives_the_tab=True)


def is_running(space: Workspace, name: str) -> bool:
    """Show how a task is going, or how it failed."""
    if not (task := space.tasks.get(name)):
        return False
    if not task.finished:
        follow(task, name)
        return True
    if task.problems:
        show_errors(task.problems)
        st.caption(_("The study keeps its present roads."))
    return False


def show_upload(space: Workspace) -> None:
    key = f"road files {space.live.revision}"

    def start(sent: list[UploadedFile]) -> None:
        files = {file_name_in_study(file.name): file.getvalue() for file in sent}
        crs = space.study.roads.crs

        def fetch(monitor: Monitor) -> RoadsChange:
            for name, content in files.items():
                read_road_file(name, content, monitor, crs)

            def change(roads: Roads) -> Roads:
                for name, content in files.items():
                    roads = with_road_file(roads, name, content)
                return roads

            return change

        start_fetching(space, "road files", _("Reading the roads"), fetch)

    help = _("OpenStreetMap extracts, OSMnx GraphML, or line layers. Several are joined into one network.")
    st.file_uploader(
        _("Add your own roads"), list(ROAD_SUFFIXES), accept_multiple_files=True, help=help, **on_upload(key, start)
    )
    is_running(space, "road files")
    help = _("Only for a layer that states none, such as a shapefile with no .prj. For UTM 21 S, type EPSG:32721.")
    value_editor(
        Column("crs", _("Coordinate system"), "text", help=help, optional=True),
        space.study.roads.crs,
        "roads crs",
        lambda crs: edit_roads(space, partial(_with_crs, crs or "")),
    )


def _with_crs(crs: str, roads: Roads) -> Roads:
    if crs:
        parse_crs(crs)
    return replace(roads, crs=crs)


def show_download(space: Workspace, scene: Scene) -> None:
    study = space.effective
    try:
        raise_errors(problem for problem in validate(study) if problem.table == "sites")
        points = sources.site_points(study)
        cells = cells_for(points, study.roads.tracks)
    except InputError as error:
        st.info(plain(error))
        return
    add_download_area(scene, cells)
    local, greater = (number(sum(cell.km2 for cell in cells if cell.is_local == near)) for near in (True, False))
    st.markdown(
        _(
            "From OpenStreetMap: all roads in **{local} km²** near the sites, "
            "and the greater ones in **{greater} km²** between them."
        ).format(local=local, greater=greater)
    )
    count = len(in_requests(missing_cells(cells)))
    requests = ngettext(
        "It takes {count} request over the internet.", "It takes {count} requests over the internet.", count
    )
    cost = requests.format(count=count) if count else _("They were downloaded before, so no internet is needed.")
    st.caption(cost + " " + _("The roads are then kept with the study."))

    def fetch(monitor: Monitor) -> RoadsChange:
        return partial(sources.with_download, content=sources.download_for(points, study.roads.tracks, monitor))

    if not is_running(space, "download"):
        st.button(
            _("Download roads"),
            type="primary",
            on_click=start_fetching,
            args=(space, "download", _("Connecting"), fetch),
        )
