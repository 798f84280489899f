"""sfl predict"""

from argparse import Namespace

import pandas as pd
from anndata import AnnData

from sfl._api.predict import apply_model
from sfl._classify.tables import prediction_table
from sfl._cli.parser import checked_flags, input_files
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
    result, genes = apply_model(model, arguments.expression, checked_flags(arguments, READING))
    say(run(result)["normalization"]["summary"])
    if sentence := run(result)["agreement"]:
        say(sentence)
    warn(run(result)["warnings"])
    write_table(_every_gene(genes, result), arguments.output)
    say(f"Predictions for {count(len(genes), 'gene')}: {arguments.output}")


def _every_gene(genes: pd.DataFrame, result: AnnData) -> pd.DataFrame:
    """The predictions, with a row for each gene that could not be used too."""
    table = prediction_table(result).set_axis(result.obs_names).reindex(genes.index)
    why = "left out: " + run(result)["dropped"].set_index(GENE)[REASON].astype(str)
    table[REASON] = table[REASON].astype(object).where(table[CALL].notna(), why)
    table[CALL] = table[CALL].fillna(NO_CALL)
    known = genes[[LABEL, SYMBOL]].assign(gene=genes.index, gene_id=genes[GENE])
    return table.assign(**known)
