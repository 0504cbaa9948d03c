"""Where in a stride do two simulated groups of people differ?"""

from importlib.resources import files

from mstest_core import compare, read_table, save_figure

knees = read_table((files("mstest_core.examples") / "knees.csv").read_bytes())
stride, angle = knees["Stride (%)"], knees["Knee angle (°)"]
result = compare(stride, angle, knees["Group"], subject=knees["Person"])

print(result.findings[["start", "end", "direction"]].to_dict("records"))
save_figure(result, "groups.png")
