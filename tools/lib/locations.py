"""Where the checkout keeps its build and finds its data."""

import os
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ISOLITH_BUILD", CHECKOUT / "build"))
PUBLIC_DATA = Path(os.environ.get("ISOLITH_DATA", CHECKOUT.parent / "shared" / "data"))


def plugin_file() -> Path:
    for found in BUILD.glob("lib*/paraview*/plugins/Isolith/Isolith.so"):
        return found
    raise FileNotFoundError(f"There is no plugin in {BUILD}. Build it with tools/build.")
