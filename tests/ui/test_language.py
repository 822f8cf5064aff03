from streamlit.testing.v1 import AppTest


def edit_while_a_rerun_waits(steps):
    import streamlit as st
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from biosc.i18n import _
    from biosc.ui import browser

    browser.choose_language("es")
    get_script_run_ctx().script_requests.request_stop()
    steps.append(_("Undo"))
    st.write("Streamlit ends the run here")
    steps.append("not ended")


def test_a_waiting_rerun_does_not_cut_an_edit_short_at_its_first_message():
    steps = []
    AppTest.from_function(edit_while_a_rerun_waits, args=(steps,), default_timeout=60).run()
    assert steps == ["Deshacer"]
