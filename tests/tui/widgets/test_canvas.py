from rich.text import Text
from textual.app import App

from boltwright.tui.widgets.canvas import Canvas


async def test_no_control_character_gets_into_a_line_or_a_title():
    app, canvas = App(), Canvas()
    canvas.styles.border = ("round", "white")
    canvas.styles.width, canvas.styles.height = 14, 4
    async with app.run_test(size=(14, 4)) as pilot:
        await app.mount(canvas)
        await pilot.pause()
        canvas.show_wrapped(title="a\x1b\u202eb")
        canvas.show(["c\x1b[2J\nd", Text.assemble(("e\x9b", "bold"), "\udcff\tf")])
        await pilot.pause()
        shown = [strip.text for strip in app.screen._compositor.render_strips()]
    assert shown[:3] == ["╭─ a��b ─────╮", "│c�[2J d     │", "│e�� f       │"]
