import pytest
from hypothesis import given
from hypothesis import strategies as st

from biosc.files.coordinates import parse_coordinate, parse_pair, parse_shape


# 31° 23' 24" is 31.39°, and 58° 1' 12" is 58.02°.
@pytest.mark.parametrize(
    "text",
    [
        "31°23'24\"S",
        "31º 23´ 24´´ s",
        "S 31 23 24",
        "-31°23'24\"",
        "31:23:24 Sur",
        "31°23,4'S",
        "31,39 S",
        "−31.39°",
        "-31.39 S",
        "31° 23′ 24″ South",
    ],
)
def test_spellings_of_one_latitude(text):
    assert parse_coordinate(text, set())[0] == pytest.approx(-31.39)


def test_the_sign_of_less_than_a_degree_is_kept():
    assert parse_coordinate("-0°30'", set()) == (-0.5, "")


@pytest.mark.parametrize("text", ["31°75'S", "-31°N", "N 31 S", "31.5°20'", "south", "31°23'24\"X", "1" * 200 + "°"])
def test_what_is_no_coordinate_is_refused(text):
    with pytest.raises(ValueError, match="is not a coordinate"):
        parse_coordinate(text, set())


@pytest.mark.parametrize(
    "text",
    [
        "-31.39, -58.02",
        "-31,39;-58,02",
        "-31,39,-58,02",
        "-31,39 -58,02",
        "(-31.39,-58.02)",
        "31°23'24\"S  58° 1'12\"O",
        "58°01'12\"W 31°23'24\"S",
        "S31.39 W58.02",
        "31.39S58.02W",
        "S 31 23 24, O 58 1 12",
    ],
)
def test_both_in_one_cell(text):
    assert parse_pair(text)[:2] == pytest.approx((-31.39, -58.02))


@pytest.mark.parametrize("text", ["-31,39", "31 23 24", "31S 58S", "-31.39"])
def test_what_is_no_pair_is_refused(text):
    with pytest.raises(ValueError, match="is not a position"):
        parse_pair(text)


angles = st.tuples(st.integers(0, 89), st.integers(0, 59), st.integers(0, 599), st.booleans())
styles = st.sampled_from(
    ["{d}°{m}'{s}\"{h}", "{h} {d}º {m:02}´ {s}´´", "{d} {m} {s} {h}", "{sign}{d}°{m:02}'{s}\"", "{sign}{d}:{m}:{s}"]
)


def written(angle, letters, style, mark):
    d, m, tenths, negative = angle
    text = style.format(d=d, m=m, s=str(tenths / 10).replace(".", mark), h=letters[negative], sign="-" * negative)
    return text, (d + m / 60 + tenths / 36000) * (-1 if negative else 1)


@given(angles, styles, st.sampled_from(".,"), st.sampled_from(["NS", "EW", "EO"]))
def test_any_written_angle_gives_its_value(angle, style, mark, letters):
    text, value = written(angle, letters, style, mark)
    assert parse_coordinate(text, set())[0] == pytest.approx(value)


@given(angles, angles, styles, st.sampled_from(".,"), st.sampled_from([" ", ", ", ";", " / ", ","]))
def test_any_written_pair_gives_its_value_or_a_clear_error(lat, lon, style, mark, between):
    (first, lat), (second, lon) = written(lat, "NS", style, mark), written(lon, "EO", style, mark)
    try:
        found = parse_pair(first + between + second)
    except ValueError as error:
        assert "is not a position" in str(error)
    else:
        assert found[:2] == pytest.approx((lat, lon))


@given(
    st.sampled_from(["", "POINT", "SRID=9;POLYGON((", "01", '{"type":']),
    st.text("0123456789.,-°'\" NSEWO()[]{}", max_size=50),
)
def test_any_text_ends_in_a_value_or_a_clear_error(start, rest):
    for parse in (parse_pair, parse_shape, lambda text: parse_coordinate(text, {"."})):
        try:
            parse(start + rest)
        except ValueError as error:
            assert "” is not a" in str(error)
