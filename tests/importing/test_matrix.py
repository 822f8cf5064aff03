import pytest

import biosc
from biosc.importing.matrix import distances_from, looks_like_distances, read_distances
from biosc.importing.source import read_sources

EXPECTED = [["W1", "PM1", 109.5], ["W1", "BP1", 30], ["W2", "BP1", 110]]


@pytest.mark.parametrize(
    "text",
    [
        "Distancias (km)\n;pm1;Power plant, Ubajay\nW1;109,5;30\n\nw2;s/d;110\n",
        ";;PM1;BP1\n;W1;109,5;30\n;W2;;110\n",
        "Origen;Destino;\n;PM1;BP1\nW1;109,5;30\nW2;;110\n",
        "Origen,Destino,Distancia\nW1,PM1,109.5\nW1,BP1,30\nW2,PM1,\nW2,BP1,110\nW2,W2,0\n",
    ],
)
def test_a_matrix_and_a_list_give_the_same(example, text):
    assert read_distances(example, "km.csv", text.encode())[0].to_numpy().tolist() == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",PM1\nW77,5", "row 2, column PM1: “W77” is no site's id or name. Did you mean “W7”"),
        (",PM1\nW1,5\nW1,6", "row 3, column PM1: W1 to PM1 is given twice, as 5 and 6"),
        ("from,to,km\nW1,BP1,30400.5", "in metres"),
        (",PM1\nW1,-5", "-5 is below"),
        (";PM1\nW1;1.250", "could be"),
    ],
)
def test_a_fault_names_its_cell(example, text, message):
    with pytest.raises(biosc.InputError, match=message):
        read_distances(example, "km.csv", text.encode())


@pytest.mark.parametrize(
    "text",
    [
        "InputID,TargetID,Distance\nW1,PM1,109500\nW1,BP1,30000\nW2,BP1,110000",
        "InputID,TargetID,Distance\nW1,PM1,109.5\nW1,BP1,30\nW2,BP1,110",
        "FROM_ID,TO_ID,DURATION_H,DIST_KM\n,,h,km\nW1,PM1,2,109.5\nW1,BP1,1,30\nW2,BP1,2,110",
        "Aserradero;Planta;Recorrido (m)\nW1;PM1;109500\nW1;BP1;30000\nW2;BP1;110000",
        "Name,Total_Kilometers\nW1 - PM1,109.5\nW1 - BP1,30\nW2 - BP1,110",
        "ID,PM1,BP1\nW1,109500,30000\nW2,0,110000",
        "PM1,BP1,origen\n109.5,30,W1\n,110,W2",
    ],
)
def test_the_layouts_of_gis_tools(example, text):
    assert read_distances(example, "km.csv", text.encode())[0].to_numpy().tolist() == EXPECTED


@pytest.mark.parametrize("text", ["FROM_ID,TO_ID,DURATION_H\nW1,PM1,2", "Tiempo de viaje\n\n;PM1;BP1\nW1;95;30"])
def test_times_are_not_taken_for_distances(example, text):
    with pytest.raises(biosc.InputError, match="has no distances"):
        read_distances(example, "km.csv", text.encode())


def test_a_source_loses_only_its_bad_cells(example):
    (source,) = read_sources("km.csv", b",PM1,BP1\nW1,far,30\nW2,-,110")
    assert looks_like_distances(source, example)
    found, (fault, barred) = distances_from(example, source)
    assert found.fillna(-1).to_numpy().tolist() == [["W1", "BP1", 30], ["W2", "PM1", -1], ["W2", "BP1", 110]]
    assert (fault.row, fault.column, fault.severity) == (2, "PM1", "error")
    assert "no route: W2 → PM1" in barred.text


def test_a_list_of_sites_is_not_distances(example):
    (source,) = read_sources("a.csv", b"nombre,lat,lon,km\nA,-31.2,-58.1,5")
    assert not looks_like_distances(source, example)


@pytest.mark.parametrize(("title", "km"), [("Distancias a mi planta", 110), ("Distancias (mi)", 177.03)])
def test_mi_is_a_mile_only_as_a_unit(example, title, km):
    typed, _notes = read_distances(example, "km.csv", f"{title}\n;PM1;BP1\nW1;110;\n".encode())
    assert typed["km"].tolist() == [pytest.approx(km, abs=0.01)]
