import pytest

import biosc
from biosc.importing.matrix import read_distances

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
