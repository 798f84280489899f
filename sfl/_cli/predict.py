"""sfl predict"""

from argparse import Namespace

from sfl._classify.tables import with_dropped_genes
from sfl._cli.flags import given_flags, input_files
from sfl._config.request import from_flags
from sfl._fields import uns_of
from sfl._files.atomic import refuse_overwrite
from sfl._pipeline.predict import apply_model
from sfl._progress import say, warn
from sfl._storing.model import Model, model_file
from sfl._storing.tables import write_table
from sfl._threads import using_threads
from sfl._wording import count


def main(arguments: Namespace) -> None:
    refuse_overwrite([arguments.output], [model_file(arguments.model), *input_files(arguments)])
    model = Model.load(arguments.model)
    request = from_flags("predict", arguments.expression, given_flags(arguments))
    with using_threads(request.threads, owns_process=arguments.owns_process):
        result, genes = apply_model(model, request.dataset)
    say(uns_of(result)["normalization"]["summary"])
    if sentence := uns_of(result)["agreement"]:
        say(sentence)
    warn(uns_of(result)["warnings"])
    write_table(with_dropped_genes(result, genes), arguments.output)
    say(f"Predictions for {count(len(genes), 'gene')}: {arguments.output}")
