"""Explore: where do my data leave this curve?"""

from mstest_core.examples import EXAMPLES
from pages.parts.data_page import show_page
from pages.parts.one_series import explore

show_page("explore", EXAMPLES, explore)
