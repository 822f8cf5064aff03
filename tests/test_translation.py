import ast
import re
import runpy
from pathlib import Path
from string import Formatter

import pytest

import biosc
from biosc.i18n import LANGUAGES, in_this_language, number
from tests.support.commands import spawn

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
        return re.findall(r"(?<![:\w])[A-Za-z][a-z]{2,}", node.value) if is_text else []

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


def test_the_command_line_speaks_spanish():
    assert "1.814.682 USD" in spawn("--lang", "es", "solve", "villa-clara-bagasse").stdout
    assert "Muestra los ejemplos" in spawn("--lang=es", "--help").stdout
