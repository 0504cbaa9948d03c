"""A session keeps one result for each page, however many it has shown."""

import gc
from pathlib import Path

from streamlit.testing.v1 import AppTest

from mstest_core.results.view import View


def test_earlier_results_are_let_go():
    app = AppTest.from_file(Path(__file__).parents[2] / "app.py", default_timeout=300)
    app.query_params.update(example="nile")
    counts = []
    for alpha in (0.05, 0.2, 0.3, 0.15):
        app.run().select_slider[0].set_value(alpha).run()
        assert len(app.dataframe) == 2  # the findings, whose callback Streamlit never drops
        gc.collect()
        counts.append(sum(type(own) is View for own in gc.get_objects()))
    assert 0 < counts[-1] <= counts[0]
