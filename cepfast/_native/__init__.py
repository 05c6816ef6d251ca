"""The compiled layer: Cython that allocates, drops the GIL and raises. Callers validate."""

try:
    __import__("cepfast._native.runtime")
except ModuleNotFoundError as error:
    if error.name != "cepfast._native.runtime":
        raise
    raise ImportError(
        "cepfast was imported from a source checkout, which has no compiled core and hides any "
        "installed copy. Install it with `pip install .`, then start Python in another folder "
        "or as `python -P`."
    ) from None
