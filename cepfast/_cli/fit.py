"""Fit a model to a series, and print its summary."""

from __future__ import annotations

import argparse
import json

from cepfast._cli import estimator, source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's flags."""
    source.add_arguments(parser)
    estimator.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the fit as JSON")


def run(arguments: argparse.Namespace) -> None:
    """Carry out the command."""
    fit = estimator.fit(source.read(arguments), arguments)
    print(json.dumps(fit.to_dict(), indent=2) if arguments.json else fit.summary())
