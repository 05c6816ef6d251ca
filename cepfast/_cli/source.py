"""The flags that say where the series comes from."""

from __future__ import annotations

import argparse

from cepfast import datasets
from cepfast._cli.table import read_column
from cepfast._types import Floats


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare FILE, --example and --column."""
    group = parser.add_argument_group("the series")
    origin = group.add_mutually_exclusive_group(required=True)
    origin.add_argument("file", nargs="?", metavar="FILE", help="a CSV file")
    origin.add_argument("--example", choices=datasets.__all__, help="an embedded series")
    group.add_argument("--column", help="a column's name, or its number from 1")


def read_file(path: str, arguments: argparse.Namespace) -> Floats:
    """Return a file's series, read as the flags say."""
    return read_column(path, arguments.column)


def read(arguments: argparse.Namespace) -> Floats:
    """Return the series that the flags name."""
    if arguments.file is not None:
        return read_file(arguments.file, arguments)
    if arguments.column is not None:
        raise ValueError("--column does not apply to --example, which is a single series.")
    series: Floats = getattr(datasets, arguments.example)()
    return series
