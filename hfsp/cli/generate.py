"""`hfsp generate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfsp.cli.output import say, warn
from hfsp.shop.errors import InputError


def generate(
    name: Annotated[str | None, Argument(help="An example to write out, such as j20c5a2.")] = None,
    jobs: Annotated[int | None, Option(help="Number of jobs. [default: 20]")] = None,
    stages: Annotated[int | None, Option(help="Number of stages. [default: 5]")] = None,
    machines: Annotated[
        str | None, Option(help="Machines a stage: 3, or 1,2,3,1,2. [default: 2 or 3 at random]")
    ] = None,
    seed: Annotated[int | None, Option(help="The same seed gives the same shop. [default: 0]")] = None,
    out: Annotated[Path | None, Option("--out", "-o", help="Write here, not to standard output.")] = None,
    list_names: Annotated[bool, Option("--list", help="List the examples.")] = False,
) -> None:
    """Make a random shop with the paper's ranges, or write out an example."""
    import hfsp
    from hfsp.examples import load_example
    from hfsp.io.instance_json import instance_to_json
    from hfsp.io.json_text import dump_json

    if list_names:
        for example in map(load_example, hfsp.example_names()):
            say(f"{example.name:16}{example.description}")
        return
    if name is None:
        instance = hfsp.generate(20 if jobs is None else jobs, stages, _layout(machines), seed=seed or 0)
    elif (jobs, stages, machines, seed) == (None,) * 4:
        instance = load_example(name)
    else:
        raise InputError("an example has its own size and seed: give a name or those options, not both")
    if out:
        hfsp.write_instance(instance, out)
        warn(f"Saved {out}")
    else:
        say(dump_json(instance_to_json(instance)))


def _layout(machines: str | None) -> int | list[int] | None:
    if machines is None:
        return None
    try:
        counts = [int(count) for count in machines.split(",")]
    except ValueError:
        raise InputError(
            f"--machines takes a count, or one for each stage as in 1,2,3, not {machines!r}"
        ) from None
    return counts if len(counts) > 1 else counts[0]
