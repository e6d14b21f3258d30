"""Run as a script in a fresh interpreter: load this folder alone, then serve or run one child."""

import gc
import importlib
import importlib.util
import json
import sys
from pathlib import Path

if __name__ == "__main__":
    gc.disable()  # until the libraries are loaded
    settings = json.loads(sys.argv.pop())
    sys.path[:] = settings["path"]
    spec = importlib.util.spec_from_file_location(
        "_sandbox", Path(__file__).with_name("__init__.py")
    )
    assert spec is not None
    sys.modules["_sandbox"] = importlib.util.module_from_spec(spec)
    importlib.import_module("_sandbox.server").main(settings)
