"""Classify every gene, and save the model."""

from sfl._discovery.predict import add_predictions, prediction_table
from sfl._paper.coefficients import add_flda
from sfl._storing.curves import read_curves, write_curves
from sfl._storing.tables import write_table
from sfl._workflow.job import job

with job(snakemake.log[0], snakemake.threads):
    settings = snakemake.params.settings
    data = read_curves(snakemake.input[0])
    add_flda(data, settings["seed"], **settings["flda"])
    add_predictions(data, settings["folds"], settings["seed"]).save(snakemake.output.model)
    write_table(prediction_table(data), snakemake.output.predictions)
    write_curves(data, snakemake.output.curves)
