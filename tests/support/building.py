"""Compilers and meson, as a user of the native interfaces would run them."""

import os
import subprocess
import sys
import sysconfig

from support.data import ROOT

CLIENTS = ROOT / "tests" / "native"


def run(*command, **environment):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    result = subprocess.run(
        [str(word) for word in command],
        env={**os.environ, "PATH": path, **environment},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def meson(*arguments):
    return run(sys.executable, "-m", "mesonbuild.mesonmain", *arguments)
