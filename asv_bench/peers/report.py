"""Times one job against its peers, and prints the ratios beside their targets."""

from benchmarks.common import best_times


def duration(seconds):
    scale, unit = (1e6, "us") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{seconds * scale:.3g} {unit}"


def line(name, shown, ratio, *, at_most=None, at_least=None):
    target = ""
    if at_most is not None:
        target = f"target at most {at_most}: {'met' if ratio <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"target at least {at_least}: {'met' if ratio >= at_least else 'MISSED'}"
    print(f"  {name:46}{shown:>36}   {target}".rstrip(), flush=True)


def compare(title, ours, *, costs=None, peers=None, seconds=1.0):
    """Print our time over each of `costs`, and each of `peers` over ours.

    Both map a name to (job, target or None). A list of jobs stands for the fastest of them.
    """
    costs, peers = costs or {}, peers or {}
    others = {**costs, **peers}
    groups = [jobs if isinstance(jobs, list) else [jobs] for jobs, _ in others.values()]
    times = iter(best_times([ours, *(job for group in groups for job in group)], seconds))
    own = next(times)
    print(f"\n{title}: {duration(own)}")
    for (name, (_, target)), group in zip(others.items(), groups, strict=True):
        theirs = min(next(times) for _ in group)
        if name in costs:
            shown = f"{duration(theirs)}, ours takes {own / theirs:.2f} times"
            line(name, shown, own / theirs, at_most=target)
        else:
            shown = f"{duration(theirs)}, ours is {theirs / own:.1f}x faster"
            line(name, shown, theirs / own, at_least=target)
