"""sfl predict"""

from argparse import Namespace

from sfl._cli.parser import reading_options
from sfl._discovery.apply import apply_model
from sfl._errors import InputError
from sfl._files.atomic import refuse_overwrite
from sfl._progress import say
from sfl._reading.timecourse import read_timecourse
from sfl._storing.model import Model
from sfl._storing.tables import write_table


def main(arguments: Namespace) -> None:
    inputs = (arguments.model, arguments.expression, arguments.labels, arguments.samples)
    refuse_overwrite([arguments.output], inputs)
    model = Model.load(arguments.model)
    data = read_timecourse(arguments.expression, **reading_options(arguments))
    try:
        table, warnings = apply_model(model, data)
    except InputError as error:
        raise InputError(f"{arguments.expression}: {error}") from error
    for warning in warnings:
        say(f"Warning: {warning}")
    write_table(table, arguments.output)
    say(f"Predictions for {len(table):,} genes: {arguments.output}")
