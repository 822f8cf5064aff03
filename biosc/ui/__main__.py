"""The dashboard's server process: Streamlit's own command line, made ready for biosc."""

import os
import sys
import threading

from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.cli import main

from biosc.files.collector import collect_seldom
from biosc.session.resources import warm_up


def _end_with_the_launcher(watched: int) -> None:
    os.read(watched, 1)
    os._exit(0)


# Seeing a pages folder, Streamlit would run a deep link's file without app.py until someone opened the home page.
PagesManager.uses_pages_directory = False
# On Windows, loading a compiled module stalls while another thread waits on standard input itself.
threading.Thread(target=_end_with_the_launcher, args=(os.dup(0),), daemon=True).start()
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
collect_seldom()
warm_up()
sys.exit(main(prog_name="streamlit"))
