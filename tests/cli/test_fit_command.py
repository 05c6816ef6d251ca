import json
import subprocess
import sys
from pathlib import Path

import pytest

import cepfast as cf

from support.cli import cepfast, refusal
from support.data import noise, persistent, shared_path
from support.process import python

Y = persistent(120, d=0.1, ar=0).round(4)


def fitted(*arguments):
    run = cepfast("fit", *arguments, "--json")
    assert run.status == 0, run.err
    return json.loads(run.out)


def write(tmp_path, header, row, values=Y):
    path = tmp_path / "series.csv"
    rows = (row.format(t=t, y=y, other=-y * y) for t, y in enumerate(values))
    path.write_text("\n".join([header, *rows] if header else rows) + "\n", encoding="utf-8")
    return path


def test_the_installed_command_fits_series_a():
    command = [Path(sys.executable).with_name("cepfast"), "fit", shared_path("series_a.csv")]
    assert "d = 0.437 (0.058)" in subprocess.check_output([*command, "--order", "0"], text=True)


def test_it_runs_as_a_module():
    run = python("-m", "cepfast", "fit", "--example", "nile")
    assert run.stdout.rstrip() == cf.fit_fexp(cf.datasets.nile()).summary()


def test_flags_reach_the_estimator():
    y = cf.datasets.sunspots()
    assert (
        fitted("--example=sunspots", "--model=exp", "--order=bic") == cf.fit_exp(y, "bic").to_dict()
    )
    flags = "--d 0 --periods 11,5.5 --taper dpss,2 --pool 2 --exclude 1,9 --max-order 4"
    fit = cf.fit_fexp(
        y, d=0, periods=[11, 5.5], taper=("dpss", 2), pool=2, exclude=[1, 9], max_order=4
    )
    assert fitted("--example", "sunspots", *flags.split()) == fit.to_dict()


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("t,value", "{t},{y}", []),
        ("value,t", "{y},{t}", []),
        ("\ufeffvalue", "{y}", ["--column", "value"]),
        ("", "{y}", []),
        ("", "day {t},{y}", []),
        ("a,b", "{other},{y}", ["--column", "b"]),
        ("a,b", "{y},{other}", ["--column", "1"]),
    ],
)
def test_plain_files(tmp_path, header, row, flags):
    assert fitted(write(tmp_path, header, row), *flags) == cf.fit_fexp(Y).to_dict()


def test_warnings_go_to_stderr(tmp_path):
    run = cepfast("fit", write(tmp_path, "y", "{y}", noise(500).cumsum()), "--order=0", "--json")
    assert run.status == 0
    assert "cepfast: warning: The memory estimate" in run.err
    assert json.loads(run.out)["model"]["d"] > 0.75


def test_bad_files(tmp_path):
    assert "No such file" in refusal("fit", tmp_path / "absent.csv")
    assert "--column" in refusal("fit", write(tmp_path, "a,b", "{y},{other}"))
    assert "'a' and 'b'" in refusal("fit", write(tmp_path, "a,b", "{y},{other}"), "--column", "c")
    assert "line 4" in refusal("fit", write(tmp_path, "t,y", "{t},{y}", [1, 2, float("inf"), *Y]))
    assert "constant" in refusal("fit", write(tmp_path, "t,y", "{t},3"))
    assert "no values" in refusal("fit", write(tmp_path, "t,y", "", []))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "FILE"),
        ("--example moon", "sunspots"),
        ("--example nile --order many", "order must be"),
        ("--example nile --order 90", "too short"),
        ("--example nile --model exp --d 0.2", "--d does not apply"),
        ("--example nile --column 1", "--column does not apply"),
    ],
)
def test_bad_flags(flags, message):
    assert message in refusal("fit", *flags.split())


@pytest.mark.parametrize(
    ("flags", "estimate"),
    [
        ("--model gcm --order 3 --power -0.5", lambda y: cf.fit_gcm(y, 3, power=-0.5)),
        (
            "--model gcm --order 2 --power-range -3,0",
            lambda y: cf.fit_gcm(y, 2, power_range=(-3, 0)),
        ),
        (
            "--model boost --steps 90 --rate 0.2 --stop 50",
            lambda y: cf.fit_boost(y, steps=90, rate=0.2, stop=50),
        ),
        (
            "--model penalized --penalty 2 --smoothness 1",
            lambda y: cf.fit_penalized(y, penalty=2, smoothness=1),
        ),
    ],
)
def test_the_other_models(flags, estimate):
    assert (
        fitted("--example", "sunspots", *flags.split())
        == estimate(cf.datasets.sunspots()).to_dict()
    )
    assert "Log Likelihood" in cepfast("fit", "--example", "sunspots", *flags.split()).out


def test_a_validation_file(tmp_path):
    flags = [
        "--model=boost",
        "--stop=validation",
        "--validation",
        write(tmp_path, "y", "{y}", 150 * Y),
    ]
    expected = cf.fit_boost(cf.datasets.nile(), stop="validation", validation=150 * Y)
    assert fitted("--example=nile", *flags) == expected.to_dict()
