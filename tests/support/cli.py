"""The command line, run in this process."""

import contextlib
import io
from types import SimpleNamespace

from cepfast._cli import main


def cepfast(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue())


def refusal(*arguments):
    """Return the one message of a command that must fail."""
    run = cepfast(*arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1), run.err
    return run.err
