import platform
from pathlib import Path

import pytest

import cepfast as cf
from cepfast._native import runtime

from support.data import ROOT
from support.process import python

SHOW = "import cepfast; cepfast.show_config()"


@pytest.mark.parametrize("name", ["baseline", "avx2", "avx512"])
def test_each_build_matches_the_plain_twins(name):
    if name not in runtime.SUPPORTED:
        pytest.skip(f"this processor cannot run {name}")
    assert f"instruction set: {name}" in python("-c", SHOW, CEPFAST_SIMD=name).stdout
    if name != runtime.INSTRUCTION_SET:  # which this very run covers
        arguments = ["-q", "-x", "-m", "kernel", "-p", "no:cacheprovider"]
        run = python("-m", "pytest", *arguments, cwd=ROOT, CEPFAST_SIMD=name)
        assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("cap", ["", "avx512"])
def test_the_best_build_is_chosen(cap):
    assert f"set: {runtime.SUPPORTED[-1]}" in python("-c", SHOW, CEPFAST_SIMD=cap).stdout


@pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="reads /proc/cpuinfo"
)
def test_detection_agrees_with_the_kernel():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    assert ("avx2" in runtime.SUPPORTED) == ({"avx2", "fma"} <= flags)
    assert ("avx512" in runtime.SUPPORTED) == ({"avx512f", "avx512dq"} <= flags)


def test_a_misspelt_cap_is_refused():
    assert "CEPFAST_SIMD is 'avx3'" in python("-c", SHOW, CEPFAST_SIMD="avx3").stderr


def test_show_config_names_the_build(capsys):
    cf.show_config()
    shown = capsys.readouterr().out
    assert all(
        fact in shown for fact in (cf.__version__, runtime.COMPILER, runtime.INSTRUCTION_SET)
    )
