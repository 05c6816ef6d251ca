"""Test a series for white noise, or with --model test a fit's residuals."""

from __future__ import annotations

import argparse
import json
from typing import Any

from cepfast._cli import estimator, source
from cepfast._statistics.white_noise import METHODS, white_noise_test

_APPLIES_TO = {
    "nlags": ("portmanteau", "score", "lr", "ljung_box"),
    "pool": ("portmanteau", "milhoj", "score", "lr", "bartlett"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's flags."""
    source.add_arguments(parser)
    group = parser.add_argument_group("the test")
    group.add_argument(
        "--method", dest="test", choices=METHODS, help="default: all, or with --json portmanteau"
    )
    group.add_argument("--nlags", type=int, help="default: 3 n^0.2")
    group.add_argument(
        "--power", dest="test_power", metavar="P", type=float, default=0.5, help="default: 0.5"
    )
    group.add_argument(
        "--pool",
        dest="test_pool",
        metavar="M",
        type=estimator.scalar_or_tuple,
        help="a number or jackknife",
    )
    group.add_argument(
        "--center",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="centre the portmanteau",
    )
    group.add_argument("--json", action="store_true", help="print one test as JSON")
    estimator.add_arguments(parser, {name: f"--fit-{name}" for name in ("method", "power", "pool")})
    parser.set_defaults(model=None)


def run(arguments: argparse.Namespace) -> None:
    """Carry out the command."""
    subject: Any = source.read(arguments)
    if arguments.model or estimator.given_options(arguments):
        arguments.model = arguments.model or "fexp"
        subject = estimator.fit(subject, arguments)
    methods = [arguments.test or METHODS[0]] if arguments.test or arguments.json else METHODS
    tests = []
    for method in methods:
        options = {"nlags": arguments.nlags, "pool": arguments.test_pool}
        if len(methods) > 1:
            options = {
                name: value for name, value in options.items() if method in _APPLIES_TO[name]
            }
        tests.append(
            white_noise_test(
                subject,
                method=method,
                power=arguments.test_power,
                center=arguments.center,
                **options,
            )
        )
    if arguments.json:
        print(json.dumps(tests[0].to_dict(), indent=2))
        return
    print(f"{'':40}{'statistic':>12}{'df':>6}{'p-value':>12}")
    for test in tests:
        print(f"{test.name:40}{test.statistic:12.4f}{test.df or '':>6}{test.pvalue:12.4g}")
