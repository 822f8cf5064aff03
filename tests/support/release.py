"""The first release as a baseline. It is taken from git's history."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

RELEASE = "4d6925b"


@contextmanager
def first_release():
    """Within this, new processes import its code."""
    command = ["git", "-C", Path(__file__).parents[2], "archive", RELEASE, "biosc", "geodata", "app.py"]
    packed = subprocess.run(command, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder, filter="data")
        with patch.object(sys, "path", [folder, *sys.path]), patch.dict(os.environ, PYTHONPATH=folder):
            yield Path(folder)
