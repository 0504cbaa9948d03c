"""Where is a model of simulated house prices wrong?"""

from importlib.resources import files

from mstest_core import check_model, read_table, save_figure

homes = read_table(files("mstest_core.examples").joinpath("homes.csv").read_bytes())
predictors = ["Area (m²)", "Rooms", "Built", "District", "Garden"]

result = check_model(homes, "Price (k€)", "Predicted", predictors, held_out=True)
print(result.headline)
save_figure(result, "model.png")
