"""The spellings that mean one place. `geodata/build_layers.py` stores these keys, so a change here needs a rebuild."""

import re
import unicodedata

_ABBREVIATIONS = {
    "alte": "almirante",
    "bs": "buenos",
    "cap": "capitan",
    "cd": "ciudad",
    "cdad": "ciudad",
    "cmte": "comandante",
    "cnel": "coronel",
    "cnia": "colonia",
    "col": "colonia",
    "cte": "comandante",
    "dr": "doctor",
    "est": "estacion",
    "fco": "francisco",
    "gdor": "gobernador",
    "gob": "gobernador",
    "gral": "general",
    "ing": "ingeniero",
    "ldor": "libertador",
    "lib": "libertador",
    "mcal": "mariscal",
    "ntra": "nuestra",
    "nva": "nueva",
    "nvo": "nuevo",
    "pcia": "presidencia",
    "pdte": "presidente",
    "pte": "presidente",
    "pto": "puerto",
    "sgo": "santiago",
    "sn": "san",
    "sra": "senora",
    "sta": "santa",
    "stgo": "santiago",
    "sto": "santo",
    "tte": "teniente",
    "va": "villa",
    "vla": "villa",
}
_GENERIC_START = re.compile(
    r"(colonia|villa|puerto|ciudad|pueblo|estacion|ingenio|central|paraje|heroica"
    r"|general|gobernador|coronel|comandante|capitan|ingeniero|doctor|presidente|presidencia|el|la|los|las)"
    r"( del?)? "
)
_KIND_OF_PROVINCE = r"provincia|province|pcia|prov|departamento|department|depto|dpto|estado|state|edo|region"
_AROUND_PROVINCE = re.compile(rf"^({_KIND_OF_PROVINCE})( del?| of| do)? | ({_KIND_OF_PROVINCE})$")
_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'’‘`´]")


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation."""
    plain = _ACCENTS_AND_APOSTROPHES.sub("", unicodedata.normalize("NFD", text).casefold())
    return re.findall(r"[^\W_]+", plain)


def name_key(name: str) -> str:
    """The same for "Gral. Güemes" and "GENERAL GUEMES", and for "Eldorado" and "El Dorado"."""
    return _joined(_in_full(words_of(name)))


def province_key(name: str) -> str:
    """The same for "Pcia. de Santa Fe", "Sta. Fe" and "Santa Fe Province"."""
    bare = _AROUND_PROVINCE.sub("", " ".join(words_of(name)))
    return "".join(_in_full(bare.split()))


def short_keys(name: str) -> set[str]:
    """The keys of a Spanish name as people shorten it: "Wanda", "Leandro Alem", "L. N. Alem"."""
    words = _in_full(words_of(name.partition("(")[0]))
    forms = [words, [word for word in words if len(word) > 1]]
    if len(words) > 1:
        forms.append([words[0][0], *words[1:]])
    rest = " ".join(words)
    while generic := _GENERIC_START.match(rest):
        rest = rest[generic.end() :]
        forms.append(rest.split())
    return {_joined(form) for form in forms if form}


def _in_full(words: list[str]) -> list[str]:
    if words == ["bs", "as"]:
        return ["buenos", "aires"]
    # An abbreviation stands before the word that it qualifies.
    return [_ABBREVIATIONS.get(word, word) for word in words[:-1]] + words[-1:]


def _joined(words: list[str]) -> str:
    # An initial keeps its point, or "S. Alta" would be Salta.
    return "".join(f"{word}." if len(word) == 1 else word for word in words)
