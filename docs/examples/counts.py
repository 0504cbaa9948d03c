"""When did a simulated ward have more than two infections in 1,000 patient days?"""

from importlib.resources import files

from mstest_core import multiscale_test, read_table, save_figure

ward = read_table((files("mstest_core.examples") / "infections.csv").read_bytes())
days = ward["Patient days"]
result = multiscale_test(
    ward["Month"], ward["Infections"], null=0.002, method="poisson", exposure=days
)

print(result.findings[["observed", "expected"]].round(1).to_dict("records"))
save_figure(result, "counts.png", y_label="Infections per patient day")
