import ast
import re
import runpy
from pathlib import Path
from string import Formatter

import pytest
import streamlit

import biosc
from biosc.i18n import LANGUAGES, in_this_language, number
from biosc.ui.stock_words import NO_SERVER, STOCK_WORDS
from tests.support.commands import run, spawn

TOOL = runpy.run_path(Path(__file__).parents[1] / "tools" / "messages.py")
OTHERS = sorted(LANGUAGES.keys() - {"en"})
# The calls that show their first argument to the user, and the keywords that show theirs.
SHOWING = re.compile(
    "Problem|Progress|InputError|BioscError|DownloadError|add_legend|print|tell|markdown|caption|info|warning|error|badge"
    "|subheader|button|download_button|selectbox|multiselect|radio|toggle|slider|number_input|text_input|file_uploader"
    "|expander|popover|segmented_control|Chart"
)
LABELLED = {"Column", "Table", "Kind", "Kpi", "Activity"}


@pytest.mark.parametrize("code", OTHERS)
def test_every_text_is_translated_with_the_same_fields(code):
    def fields(text):
        return sorted(
            (name, spec) for _text, name, spec, _conversion in Formatter().parse(text) if name is not None
        ), text.count("**")

    catalogue = {message.id: message for message in TOOL["read"](code) if message.id}
    assert set(catalogue) == set(TOOL["messages"]()), "run `make messages`"
    for id, message in catalogue.items():
        for source, translated in (
            zip(id, message.string, strict=True) if message.pluralizable else [(id, message.string)]
        ):
            assert translated and not message.fuzzy, source
            assert fields(translated) == fields(source), source


def bare_texts(source):
    def words(node):
        parts = (
            node.values
            if isinstance(node, ast.JoinedStr)
            else [node.left, node.right]
            if isinstance(node, ast.BinOp)
            else None
        )
        if parts is not None:
            return [word for part in parts for word in words(part)]
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        return re.findall(r"(?<![:\w])(?<!:orange-)[A-Za-z][a-z]{2,}", node.value) if is_text else []

    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        shown = call.args[:1] if SHOWING.fullmatch(name) else call.args[1:2] if name in LABELLED else []
        shown += [
            keyword.value for keyword in call.keywords if keyword.arg in ("help", "label", "placeholder", "title")
        ]
        yield from (ast.unparse(node) for node in shown if words(node))


def test_no_text_reaches_the_user_without_gettext():
    assert list(bare_texts('st.button("Proceed"); st.info(_("Fine"), help=f"{n} rows")')) == [
        "'Proceed'",
        "f'{n} rows'",
    ]
    assert {
        path.name: found for path in TOOL["sources"]() if (found := list(bare_texts(path.read_text("utf-8"))))
    } == {}


def test_numbers_in_spanish():
    study = biosc.open_study("entre-rios-prices").with_settings(gap=1.5)
    assert in_this_language(number, "es")(-1234567.891, 2) == "-1.234.567,89"
    assert in_this_language(biosc.check, "es")(study)[0].text.startswith("1,5 supera")


def test_an_example_in_spanish_has_spanish_names_and_the_same_plan(example_plan):
    plan = in_this_language(biosc.solve, "es")("entre-rios-prices")
    assert (plan.study.sites["W4"]["name"], plan.objective) == (
        "Aserradero, Federación",
        pytest.approx(example_plan.objective),
    )


@pytest.mark.slow
def test_the_command_line_speaks_spanish():
    assert "1.814.682 USD" in spawn("--lang", "es", "solve", "villa-clara-bagasse").stdout
    assert "Muestra los ejemplos" in spawn("--lang=es", "--help").stdout
    sweep = " ".join(spawn("--lang=es", "sweep", "--help").stdout.split())
    assert re.findall(r"Usage|Arguments|Options|required|default|Show this", sweep) == []
    assert "[por defecto: 0.2]" in sweep


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("solv", "No existe el comando 'solv'. ¿Quiso decir 'solve'?"),
        ("{0}", "No existe el comando '{0}'."),
        ("solve x --gp 1", "No existe la opción --gp (opciones posibles: --gap"),
        ("solve x --zzzzzz", "No existe la opción --zzzzzz"),
        ("solve", "Falta el argumento 'STUDY'."),
        ("solve x --gap", "La opción '--gap' necesita un valor."),
        ("solve x --json=1", "La opción '--json' no lleva valor."),
        ("solve x y", "Sobran argumentos: y"),
        ("risk x --draws y", "Valor no válido para '--draws': debe ser un número entero"),
        ("sweep x --rounds -1", "Valor no válido para '--rounds': debe ser 0 o más"),
        ("sweep x --rounds 41", "Valor no válido para '--rounds': debe ser 40 o menos"),
        ("distances x --by y", "Valor no válido para '--by': 'y' no está entre 'length', 'time'."),
    ],
)
def test_a_mistyped_command_is_told_in_spanish(typed, told):
    # The commands' help is translated on import, and must stay English for the tests that follow.
    run("solve", "--help")
    done = in_this_language(run, "es")(*typed.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert f"error: {told}" in done.stderr


def test_streamlit_still_has_the_words_that_are_replaced():
    scripts = "".join(path.read_text("utf-8") for path in Path(streamlit.__file__).parent.glob("static/static/js/*.js"))
    # The search's counts are put together piece by piece.
    whole = [text for text in (*STOCK_WORDS, *NO_SERVER) if not re.search(r"[1}] result", text)]
    assert [text for text in whole if max(re.split(r"\{\w+\}", f"`{text}`"), key=len) not in scripts] == []
