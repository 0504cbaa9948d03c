"""`mstest power`."""

from dataclasses import replace
from typing import Annotated, Any

from mstest_core.cli import flags, terminal
from mstest_core.combinations import OF_ERRORS
from mstest_core.options import TEST

_OPTIONS = {name: TEST[name] for name in ("method", "kernel", "alpha", "seed")}
_OPTIONS["method"] = replace(
    TEST["method"],
    help="Signed ranks need symmetric errors; signs do not.",
    choices={name: name for name in OF_ERRORS},
)
_OPTIONS["n_resamples"] = replace(TEST["n_resamples"], default=199)


@flags.with_flags(options=_OPTIONS)
def power(
    *,
    n: Annotated[int, flags.flag("Scenario", "Points in a sample.")] = 100,
    shape: Annotated[str, flags.flag("Scenario", "bump, peak, step, wave or bend.")] = "bump",
    height: Annotated[
        list[float] | None, flags.flag("Scenario", "May be repeated; by default 0, 1 and 2.")
    ] = None,
    width: Annotated[float, flags.flag("Scenario", "As a share of the range of x.")] = 0.3,
    errors: Annotated[
        str,
        flags.flag("Scenario", "normal, laplace, logistic, t3, cauchy, funnel, skewed or ar:0.5."),
    ] = "normal",
    design: Annotated[
        str, flags.flag("Scenario", 'even, random, "dense middle" or "sparse middle".')
    ] = "even",
    options: dict[str, Any],
    runs: Annotated[int, flags.flag(flags.TESTING, "Samples for each height.")] = 200,
    scheduler: flags.Scheduler = None,
) -> None:
    """Simulate how often the test rejects, and print the table as CSV."""
    from mstest_core.scan.workers import cluster
    from mstest_core.teaching.power import power_study
    from mstest_core.teaching.scenarios import Scenario

    scenario = Scenario(n=n, shape=shape, width=width, errors=errors, design=design)
    options |= {"methods": options.pop("method"), "kernels": options.pop("kernel"), "runs": runs}
    with cluster(scheduler) as executor, terminal.progress_bar("Simulating") as progress:
        heights = height or [0, 1, 2]
        table = power_study(
            scenario, heights=heights, executor=executor, progress=progress, **options
        )
    print(table.to_csv(index=False, float_format="%.4g", lineterminator="\n"), end="")
