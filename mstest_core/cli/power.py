"""`mstest power`."""

from typing import Annotated

from mstest_core.cli import flags, terminal


def power(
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
        str, flags.flag("Scenario", "even, random, 'dense middle' or 'sparse middle'.")
    ] = "even",
    method: flags.Method = "signed-rank",
    kernel: flags.Kernel = "epanechnikov",
    alpha: flags.Alpha = 0.1,
    runs: Annotated[int, flags.flag("Test", "Samples for each height.")] = 200,
    n_resamples: flags.Resamples = 199,
    seed: flags.Seed = 0,
    scheduler: flags.Scheduler = None,
) -> None:
    """Simulate how often the test rejects, and print the table as CSV."""
    from mstest_core.studies.power import power_study
    from mstest_core.studies.scenarios import Scenario
    from mstest_core.studies.workers import cluster

    with terminal.reporting_errors():
        scenario = Scenario(n=n, shape=shape, width=width, errors=errors, design=design)
        with cluster(scheduler) as executor, terminal.progress_bar("Simulating") as progress:
            table = power_study(
                scenario,
                heights=height or [0, 1, 2],
                methods=[method],
                kernels=[kernel],
                alpha=alpha,
                runs=runs,
                n_resamples=n_resamples,
                seed=seed,
                executor=executor,
                progress=progress,
            )
    print(table.to_csv(index=False, float_format="%.4g", lineterminator="\n"), end="")
