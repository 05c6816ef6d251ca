"""Fresh interpreters."""

import os
import subprocess
import sys


def python(*arguments, cwd=None, stdin=None, **environment):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        input=stdin,
        env={**os.environ, "PYTHONSAFEPATH": "1", **environment},
        capture_output=True,
        text=True,
        check=False,
    )


def interrupted(setup, job):
    """Send Ctrl-C during a job that would run for minutes; say whether it stopped the job."""
    code = f"""
import signal, threading, numpy as np, cepfast as cf
signal.signal(signal.SIGINT, signal.default_int_handler)
{setup}
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    {job}
except KeyboardInterrupt:
    print("stopped")
"""
    # The limit only catches a hang; it is no speed target.
    run = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, timeout=60)
    assert not run.stderr, run.stderr.decode()
    return run.stdout.strip() == b"stopped"
