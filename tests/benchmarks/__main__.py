"""Run the benchmarks, all or those named: `python -m tests.benchmarks prices roads`."""

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py") if path.stem != "measure")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(BIOSC_HOME=home, BIOSC_FRESH_EXAMPLES="1")
        for name in sys.argv[1:] or NAMES:
            print(f"\n{name}", flush=True)
            import_module(f"tests.benchmarks.{name}").main()
