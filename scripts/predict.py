"""Classify every gene, and save the model."""

from sfl._discovery.predict import add_predictions
from sfl._discovery.tables import prediction_table
from sfl._paper.coefficients import add_flda
from sfl._storing.curves import read_curves, write_curves
from sfl._storing.model import Model
from sfl._storing.tables import write_table
from sfl._workflow.job import job

with job(snakemake.log[0], snakemake.threads):
    settings = snakemake.params.settings
    data = read_curves(snakemake.input[0])
    add_flda(data, settings["seed"], **settings["flda"])
    finder = add_predictions(data, settings["folds"], settings["seed"])
    Model(finder.classifier_, time_unit=data.uns["time_unit"]).save(snakemake.output.model)
    write_table(prediction_table(data), snakemake.output.predictions)
    write_curves(data, snakemake.output.curves)
