import json
import sqlite3
import warnings
from contextlib import closing

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Transformer

import biosc
from biosc.files import disk, vector
from biosc.importing import picking
from biosc.places.towns import find_towns
from tests.support.layers import PLANTATIONS, square_of, write_layer

NAMES = ["Ñandubay", "Colón"]
POINTS = [(-31.39, -58.12), (-32.22, -58.24)]
FRAME = gpd.GeoDataFrame({"NOMBRE": NAMES}, geometry=[shapely.Point(lon, lat) for lat, lon in POINTS], crs=4326)


@pytest.fixture
def file(tmp_path):
    def file(text, name="sites.csv"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return file


def read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", biosc.BioscWarning)
        return biosc.sites(path, **options), "\n".join(
            str(one.message) for one in caught if one.category is biosc.BioscWarning
        )


def assert_the_two(sites):
    assert list(sites)[:5] == ["id", "name", "kind", "lat", "lon"]
    assert sites["name"].tolist() == NAMES
    np.testing.assert_allclose(sites[["lat", "lon"]], POINTS, atol=2e-5)


def table(header, cells, separator=";"):
    return "\n".join(
        [header, *(f"{name}{separator}{cells(lat, lon)}" for name, (lat, lon) in zip(NAMES, POINTS, strict=True))]
    )


def on_grid(code):
    return lambda lat, lon: Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat)


@pytest.mark.parametrize(
    "text",
    [
        "Aserraderos 2026\n\n" + table("NOMBRE;Latitud;LONGITUD", lambda lat, lon: f"{lat};{lon}".replace(".", ",")),
        table("name\tX\tY", lambda lat, lon: f"{lon}\t{lat}", "\t"),
        table("Nombre;Latitud Sur;Longitud Oeste", lambda lat, lon: f"{-lat};{-lon}"),
        table("Nombre;lat;lon", lambda lat, lon: f"{-lon}° O;{-lat}° S"),
        table("Establecimiento,Coordenadas", lambda lat, lon: f'"{lat}, {lon}"', ","),
        table("Quién;Dónde", lambda lat, lon: f"{-lat}S {-lon}W"),
        table("nombre;WKT", lambda lat, lon: f"POINT Z ({lon} {lat} 30)"),
        table(
            "nombre;geom",
            lambda lat, lon: shapely.to_wkb(
                shapely.set_srid(shapely.Point(on_grid(32721)(lat, lon)), 32721), hex=True, include_srid=True
            ),
        ),
        table("nombre;este;norte;epsg", lambda *point: "{:.1f};{:.1f};32721".format(*on_grid(32721)(*point))),
    ],
    ids=range(9),
)
def test_tables_as_people_write_them(file, text):
    sites, notes = read(file(text))
    assert_the_two(sites)
    assert notes == ""


@pytest.mark.parametrize(
    ("name", "code"), [("a.geojson", 4326), ("a.geojson", 32721), ("a.gpkg", 5347), ("a.zip", 22185), ("a.kml", 4326)]
)
def test_gis_files_in_the_system_that_they_state(tmp_path, name, code):
    assert_the_two(read(write_layer(FRAME.to_crs(code), tmp_path / name))[0])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_does_not_state_its_encoding(tmp_path, file, encoding):
    FRAME.to_file(tmp_path / "a.shp", encoding=encoding)
    assert_the_two(
        read(
            file(
                disk.zip_files(
                    {f"A.{s.upper()}": (tmp_path / f"a.{s}").read_bytes() for s in ("shp", "shx", "dbf", "prj")}
                ),
                "a.zip",
            )
        )[0]
    )


def test_no_stated_system_is_a_question(tmp_path, file):
    shapefile = write_layer(FRAME.to_crs(32721), tmp_path / "a.zip", without=["prj"])
    metres = file(table("nombre;x;y", lambda *point: "{:.1f};{:.1f}".format(*on_grid(32721)(*point))))
    for path in (shapefile, metres):
        with pytest.raises(biosc.InputError, match="Which coordinate system"):
            read(path)
        assert_the_two(read(path, crs="32721")[0])


def test_gauss_kruger_with_the_northing_as_x(file):
    def northing_first(code):
        return file(table("nombre;X;Y", lambda *point: "{1:.1f};{0:.1f}".format(*on_grid(code)(*point))))

    sites, notes = read(northing_first(5347), crs="EPSG:5347")
    assert_the_two(sites)
    assert "X holds the northing" in notes
    # In zone 6 both numbers are near 6,500,000 here.
    assert "X holds the northing" in read(northing_first(5348), crs="EPSG:5348")[1]
    assert_the_two(read(northing_first(5348), crs="EPSG:5348", swap=True)[0])


@pytest.mark.parametrize(
    "points", [POINTS, [(22.59, -79.85), (22.38, -80.19)], [(19.4, -99.1)]], ids=["Argentina", "Cuba", "Mexico"]
)
def test_swapped_columns_are_put_right(file, points):
    sites, notes = read(file("lat,lon\n" + "\n".join(f"{lon},{lat}" for lat, lon in points)))
    np.testing.assert_allclose(sites[["lat", "lon"]], points)
    assert "were swapped" in notes


def test_odd_rows_are_put_right_or_flagged(file):
    rows = (
        "a,-31.3,-58.1 b,-31.4,-58.2 c,-31.5,-58.3 d,-31.6,-58.1 turned,-58.2,-31.7 wet,-37,-54 far,-3.1,-60.2 total,,"
    )
    sites, notes = read(file("id,lat,lon\n" + rows.replace(" ", "\n")))
    assert sites.set_index("id").loc["turned", ["lat", "lon"]].tolist() == [-31.7, -58.2]
    for text in (
        "rows 6 had latitude and longitude the other way",
        "Antarctica: wet.",
        "other sites: far.",
        "rows 9 have no point",
    ):
        assert text in notes


def test_the_user_overrules_the_guesses(file):
    path = file("a;b;c\n-58.12;-31.39;Ñandubay\n-58.24;-32.22;Colón")
    with pytest.raises(biosc.InputError, match="It has: a, b, c"):
        read(path)
    assert_the_two(read(path, columns={"lat": "B", "lon": "a"})[0])
    assert read(path, columns={"lat": "a", "lon": "b"}, swap=False)[0]["lat"].tolist() == [-58.12, -58.24]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("x,-58", "row 3, column lat: “x” is not a coordinate"),
        (",-58", "row 3, column lat: needs a value"),
        ("-131,-158", "row 3: the position is off the globe"),
        ("31S,58S", "row 3: one coordinate needs"),
    ],
)
def test_a_bad_position_names_its_place(file, cells, message):
    with pytest.raises(biosc.InputError, match=message):
        read(file(f"lat,lon\n-31.5,-58.5\n{cells}"))


@pytest.mark.parametrize("name", ["a.gpkg", "a.kml", "a.zip"])
def test_a_polygon_is_a_stand_with_its_area(tmp_path, name):
    holed = square_of(25, -31.36, -58.1).difference(square_of(4, -31.36, -58.1))
    (site,) = read(write_layer(gpd.GeoDataFrame(geometry=[holed], crs=4326), tmp_path / name))[0].to_dict("records")
    assert (site["kind"], site["area_ha"]) == ("stand", pytest.approx(21, abs=0.01))
    assert holed.contains(shapely.Point(site["lon"], site["lat"]))


def test_picking_by_area_attribute_and_road_distance(tmp_path):
    path = write_layer(PLANTATIONS.to_crs(5347), tmp_path / "stands.gpkg")

    def picked(km):
        sites = read(path, min_ha=20, max_ha=30, where={"especie": "eucalyptus"}, near="-31.416,-58.088", within_km=km)[
            0
        ]
        return sites["name"].tolist()

    # Medio is 21.7 km away in a straight line, and farther by road.
    assert (picked(10), picked(22), picked(30)) == (["Cerca"], ["Cerca"], ["Cerca", "Medio"])


def test_towns_are_found_offline():
    assert find_towns("CHAJARI")["label"].tolist() == ["Chajarí, Entre Ríos"]
    assert find_towns("concordai")["label"].iloc[0] == "Concordia, Entre Ríos"
    assert picking.find_place("colon, entre rios") == pytest.approx((-32.223, -58.144), abs=0.01)
    with pytest.raises(biosc.InputError, match="Which town"):
        picking.find_place("Colón")


def test_limits(file, monkeypatch):
    with pytest.raises(biosc.InputError, match="20,001 sites, over the limit of 20,000"):
        read(file("lat,lon\n" + "-31.5,-58.5\n" * 20_001))
    monkeypatch.setattr(vector, "MAX_FEATURES", 1)
    with pytest.raises(biosc.InputError, match="over the limit of 1 features"):
        read(file(FRAME.to_json(), "a.geojson"))
    monkeypatch.setattr(disk, "MAX_FILE_MB", 0)
    with pytest.raises(biosc.InputError, match="over the limit of 0 MB"):
        read(file("lat,lon"))


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.kml", "a.zip"])
def test_a_file_cannot_point_at_another_file(tmp_path, file, name):
    private = write_layer(FRAME, tmp_path / "private.geojson")
    layer = f'<OGRVRTLayer name="private"><SrcDataSource>{private}</SrcDataSource></OGRVRTLayer>'
    pointer = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()
    with pytest.raises(biosc.InputError, match=r"damaged|no sites"):
        read(
            file(
                disk.zip_files({"a.shp": pointer, "a.shx": b"x", "a.vrt": pointer}) if name == "a.zip" else pointer,
                name,
            )
        )


def test_links_entities_grids_and_virtual_tables_are_not_followed(tmp_path, file, overpass):
    linked = json.loads(FRAME.to_json()) | {"crs": {"type": "link", "properties": {"href": overpass.url}}}
    package = write_layer(FRAME, tmp_path / "a.gpkg")
    with closing(sqlite3.connect(package)) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES "
            "('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualText(''private.csv'')')"
        )
    private = write_layer(FRAME, tmp_path / "private.kml")
    cases = {
        file(json.dumps(linked), "a.geojson"): "Which coordinate system",
        file(f"<kml><NetworkLink><Link><href>{private}</href></Link></NetworkLink></kml>", "a.kml"): "no sites",
        file(f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{private}">]><kml>&e;</kml>', "b.kml"): "XML entities",
        file(f"x,y,crs\n1,2,+proj=longlat +nadgrids={private}"): "not a coordinate system",
        file("[" * 100_000, "deep.geojson"): "damaged",
        package: "virtual tables",
    }
    for path, message in cases.items():
        with pytest.raises(biosc.InputError, match=message):
            read(path)


@pytest.mark.parametrize(
    ("name", "count", "first", "box"),
    [
        ("argentina_power_plants_biomass.csv", 6, ("INGENIO SANTA BARBARA", -27.4597, -65.6055), (-33, -66, -23, -54)),
        ("aeropuertos_detalle.csv", 693, ("CORONEL BOGADO/AGROSERVICIOS", -33.2723, -60.5707), (-90, -74, -21, -25)),
        ("puertos.kml", 104, ("SIDERAR", -33.3581, -60.1584), (-56, -74, -21, -53)),
        ("Mis lugares.kmz", 10, ("La Torre Eiffel", 48.8578, 2.296), (-34, -123, 52, 152)),
        ("gauss_kruger_points.zip", 86, None, (-34.66, -58.5, -34.54, -58.36)),
    ],
)
def test_real_files(outside, name, count, first, box):
    sites = read(outside / "sites" / name)[0]
    assert (len(sites), sites["id"].nunique()) == (count, count)
    assert sites["name"].str.fullmatch(r"\S.*").all()
    assert sites["lat"].between(box[0], box[2]).all()
    assert sites["lon"].between(box[1], box[3]).all()
    if first:
        assert tuple(sites.loc[0, ["name", "lat", "lon"]]) == pytest.approx(first, abs=1e-4)


@pytest.mark.parametrize("header", ["Y;X;Longitud", "lat;long;Longitud (m)", "Latitud (Y);Longitud (X);largo"])
def test_a_length_is_not_taken_for_the_longitude(file, header):
    assert_the_two(read(file(table(f"nombre;{header}", lambda lat, lon: f"{lat};{lon};25.5")))[0])


def test_lost_signs_and_decimal_points_are_named(file):
    assert "minus sign" in read(file(table("nombre;lat;lon", lambda lat, lon: f"{-lat};{-lon}")))[1]
    with pytest.raises(biosc.InputError, match="row 2, column lon: -58123456 seems to have lost its decimal point"):
        read(file("lat;lon\n-31.392.456;-58.123.456"))


@pytest.mark.parametrize(("name", "zipped"), [("a.kml", False), ("a.kml", True), ("a.kmz", False)])
def test_kml_that_google_earth_opens(file, name, zipped):
    marks = "".join(
        f"<Placemark><name>{one}</name><Point><coordinates>{lon},{lat}</coordinates></Point></Placemark>"
        for one, (lat, lon) in zip(NAMES, POINTS, strict=True)
    )
    ring = "<LinearRing><coordinates>-58,-31 -58,-31</coordinates></LinearRing>"
    marks += f"<Placemark><Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon></Placemark>"
    text = f'<kml><Document xsi:schemaLocation="a b">{marks}</Document></kml>'.encode()
    sites, notes = read(file(disk.zip_files({"doc.kml": text}) if zipped else text, name))
    assert_the_two(sites)
    assert "rows 3 have no point" in notes


def test_long_numeric_ids_keep_their_digits(file):
    ids = [12345678901234567, 12345678901234569]
    assert read(file(FRAME.assign(id=ids).to_json(), "a.geojson"))[0]["id"].tolist() == list(map(str, ids))
