"""Where do values over two coordinates leave a reference? (Rohde 2008, section 5.4)"""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from mstest_core.designs.base import Design
from mstest_core.designs.building import surface_design
from mstest_core.errors import InputError
from mstest_core.inference.test import Test
from mstest_core.methods import needs_of
from mstest_core.options import Options
from mstest_core.questions.answering import answer
from mstest_core.questions.one_test import Data, OneTest
from mstest_core.results.view import View
from mstest_core.scan.pool import Progress
from mstest_core.tables.shapes import matrix
from mstest_core.tables.wide import UNNAMED_Y


def surface_view(x: Any, y: Any, options: Options, progress: Progress | None, *, null: Any) -> View:
    """Test y against a reference surface."""
    if options.log_x:
        raise InputError("A surface is tested on linear scales. Leave out log x.")
    design = surface_design(x, y, null, options.tolerance, needs_of(options))
    return answer(Test.of(design, options), progress)


class SurfaceQuestion(OneTest):
    """A long table with two columns of coordinates."""

    function, reader = "multiscale_test_2d", "read_surface"

    def view_of(self, data: Data, options: Options, progress: Progress | None) -> View:
        return surface_view(data.x, data.y, options, progress, null=data.null)

    def untested(self, data: Data) -> Design:
        return surface_design(data.x, data.y, 0.0, None, needs_of(Options()))

    def x_values(self) -> Any:
        return pd.concat([matrix.coordinate(self.table, name) for name in self.analysis.x], axis=1)


class PlateQuestion(SurfaceQuestion):
    """A matrix or a list of wells. It is tested on the columns that `matrix.plate` makes of it."""

    has_own_columns = False

    @property
    def x_key(self) -> Any:
        return ["column", "row"]

    @property
    def y_key(self) -> Any:
        return "value"

    @property
    def account(self) -> list[str]:
        return super().account if self.analysis.y else self.table.account

    def settings(self, view: View) -> dict[str, Any]:
        wells = dict(zip(("wells", "y"), self.analysis.columns, strict=False))
        return super().settings(view) | wells

    def data(self) -> Data:
        analysis = self.analysis
        if analysis.null_column:
            raise InputError("A plate has no reference column. Choose another reference.")
        if analysis.weights_column:
            raise InputError("A plate has no column of weights. Choose auto, 1/y or 1/y^2.")
        if analysis.size_columns:
            raise InputError("On a plate, give the exposure or the trials as one number.")
        cells, notes = matrix.plate(self.table, analysis.columns)
        y = cells["value"].rename(self.table.label(analysis.y[0]) if analysis.y else UNNAMED_Y)
        return Data(cells[self.x_key], y, analysis.null, notes)


def plate_choices(columns: Sequence[str]) -> dict[str, Any]:
    """Return the x and y of a plate's analysis, from its columns of wells and values, if any."""
    return {"x": tuple(columns[:1]), "y": tuple(columns[1:])}
