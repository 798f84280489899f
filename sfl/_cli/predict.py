"""sfl predict"""

from argparse import Namespace

import pandas as pd
from anndata import AnnData

from sfl._api.arguments import source_of
from sfl._api.predict import apply_model
from sfl._cli.parser import checked_flags, input_files
from sfl._discovery.load import read_source
from sfl._discovery.tables import prediction_table
from sfl._errors import InputError
from sfl._fields import CALL, GENE, LABEL, NO_CALL, REASON, SYMBOL, run
from sfl._files.atomic import refuse_overwrite
from sfl._options import READING
from sfl._progress import say, warn
from sfl._storing.model import Model, model_file
from sfl._storing.tables import write_table
from sfl._wording import count


def main(arguments: Namespace) -> None:
    refuse_overwrite([arguments.output], [model_file(arguments.model), *input_files(arguments)])
    model = Model.load(arguments.model)
    data = read_source(source_of(arguments.expression, checked_flags(arguments, READING)))
    try:
        result = apply_model(model, data)
    except InputError as error:
        raise InputError(f"{arguments.expression}: {error}") from error
    say(run(result)["normalization"]["summary"])
    if sentence := run(result)["agreement"]:
        say(sentence)
    warn(run(result)["warnings"])
    write_table(_every_gene(data, result), arguments.output)
    say(f"Predictions for {count(data.n_obs, 'gene')}: {arguments.output}")


def _every_gene(data: AnnData, result: AnnData) -> pd.DataFrame:
    """The predictions, with a row for each gene that could not be used too."""
    table = prediction_table(result).set_axis(result.obs_names).reindex(data.obs_names)
    why = "left out: " + run(result)["dropped"].set_index(GENE)[REASON].astype(str)
    table[REASON] = table[REASON].astype(object).where(table[CALL].notna(), why)
    table[CALL] = table[CALL].fillna(NO_CALL)
    known = data.obs[[LABEL, SYMBOL]].assign(gene=data.obs_names, gene_id=data.obs[GENE])
    return table.assign(**known)
