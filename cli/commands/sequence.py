import click

from boltwright.cli.common import Command, print_answer
from boltwright.core.errors import InputError
from boltwright.core.plans.patterns import cross_order, is_published
from boltwright.core.plans.plan import MAX_BOLTS
from boltwright.core.units.parsing import parse_count


@click.command("sequence", cls=Command)
@click.argument("count", metavar="N")
def command(count: str, as_json: bool) -> None:
    """The cross pattern for N bolts, numbered clockwise."""
    if not 1 <= (bolts := parse_count(count)) <= MAX_BOLTS:
        raise InputError(f"A group has 1 to {MAX_BOLTS:,} bolts.")
    order, published = cross_order(bolts), is_published(bolts)
    origin = "The commonly published pattern." if published else "A generated pattern."
    words = f"{'-'.join(map(str, order))}\n{origin}"
    print_answer(as_json, {"order": order, "generated": not published}, words)
