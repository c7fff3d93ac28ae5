import pytest

from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.widgets.form import FormField


def test_a_page_that_lacks_an_abstract_method_cannot_be_made():
    class Unfinished(FormPage[bool]):
        pass

    with pytest.raises(TypeError, match="submit"):
        Unfinished(["Title"], [FormField("name", "Name")], {})
