"""Runs every benchmark once, untimed and in one process. `asv run --quick` takes minutes."""

import importlib
import inspect
import itertools
import pkgutil
import subprocess
import sys

import benchmarks.files

KINDS = ("time_", "timeraw_", "peakmem_", "track_")


def run_members(holder, case=()):
    names = [name for name in dir(holder) if name.startswith(KINDS)]
    for name in names:
        result = getattr(holder, name)(*case)
        if name.startswith("timeraw_"):
            subprocess.run([sys.executable, "-c", result], check=True)
        elif name.startswith("track_"):
            float(result)
    return len(names)


def run_suite(suite):
    count = 0
    for case in itertools.product(*suite.params) if hasattr(suite, "params") else [()]:
        instance = suite()
        try:
            instance.setup(*case)
        except NotImplementedError:  # asv's way to skip a case
            continue
        count += run_members(instance, case)
    return count


benchmarks.files.ROWS = 20_000  # a million take a minute, through the same code
for found in pkgutil.iter_modules(benchmarks.__path__, "benchmarks."):
    module = importlib.import_module(found.name)
    own = [
        suite
        for _, suite in inspect.getmembers(module, inspect.isclass)
        if suite.__module__ == found.name and not inspect.isabstract(suite)
    ]
    print(f"{found.name}: {run_members(module) + sum(map(run_suite, own))} ran", flush=True)
