"""A pytest plugin that runs a peer's own tests under `accelerate`, and lists what they reached."""

import contextlib
import importlib
import os
import sys

from cepfast.compat import accelerate

PEER = os.environ["PEER"]
reached = set()
stack = contextlib.ExitStack()


def pytest_configure():
    # Before collection, so that the test modules import the drop-ins.
    stack.enter_context(accelerate(PEER))


def pytest_collection_finish():
    module = importlib.import_module(f"cepfast.compat.{PEER}")
    names = {getattr(module, name).__code__: name for name in module.__all__}

    def note_call(frame, event, argument):
        if frame.f_code in names:
            reached.add(names[frame.f_code])

    sys.settrace(note_call)


def pytest_unconfigure():
    sys.settrace(None)
    stack.close()
    print("reached:", *sorted(reached))
