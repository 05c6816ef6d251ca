"""Numbers as a table prints them."""

import pytest


def printed(numbers, units=0.5):
    """Match each of the space-separated numbers to within `units` of its last digit."""
    return tuple(
        pytest.approx(float(word), rel=0, abs=1.001 * units * 10.0 ** -len(word.partition(".")[2]))
        for word in numbers.split()
    )
