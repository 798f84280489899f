"""A user's program: it prints the public names, their results, and those of older pickles."""

import hashlib
import inspect
import os
import pickle
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import sfl


def show_signatures():
    for name in sorted(sfl.__all__):
        public = getattr(sfl, name)
        members = inspect.getmembers(public, callable) if inspect.isclass(public) else []
        own = [(f"{name}.{key}", member) for key, member in members if not key.startswith("_")]
        for title, member in [(name, public), *own]:
            if callable(member) and not title.startswith("InputError"):
                # A private module's name is a path.
                print(title, re.sub(r"sfl(\.\w+)*\.", "", str(inspect.signature(member))))


def show(title, value):
    if isinstance(value, Mapping):
        for key, item in value.items():
            show(f"{title}.{key}", item)
    elif isinstance(value, pd.DataFrame):
        show(
            title, {"index": value.index.to_numpy(), **{k: v.to_numpy() for k, v in value.items()}}
        )
    elif isinstance(value, np.ndarray) or sparse.issparse(value):
        array = value.toarray() if sparse.issparse(value) else value
        print(title, array.shape, hashlib.sha256(repr(array.tolist()).encode()).hexdigest())
    else:
        print(title, repr(value))


def show_result(title, data):
    show(title, {part: getattr(data, part) for part in ("X", "obs", "var", "obsm", "uns")})


def show_fault(call, *arguments, **options):
    try:
        call(*arguments, **options)
    except sfl.InputError as error:
        print(error)


def main():
    if not Path(sfl.__file__).is_relative_to(os.environ["TREE"]):
        raise SystemExit(f"{sfl.__file__} is not the commit under test.")
    show_signatures()
    ratios = pd.read_csv("in/ratios.csv", index_col=0)
    known = pd.read_csv("in/known.tsv", sep="\t", index_col=0)["label"]
    tables = [{"expression": ratios, "name": "array"}, "in/counts.tsv"]
    sheets = [None, "in/samples.tsv"]

    one = sfl.classify(ratios, known, title="In memory", recall=0.5)
    joined = sfl.classify(tables, "in/known.tsv", sheets, center=[True, None])
    show_result("one", one)
    show_result("joined", joined)
    show_result("predicted", sfl.predict(joined, tables, known, sheets))
    show_result("scanned", sfl.scan(ratios, dict(known.index.groupby(known)), top=3))
    show_fault(sfl.classify, ratios, known, top=3)
    show_fault(sfl.classify, [], known)
    show_fault(sfl.predict, one, [{"expression": ratios, "log": True}])
    show_fault(sfl.scan, ratios, "in/sets.gmt", classes="early")

    curves, times = np.nan_to_num(one.X), one.var["time"].to_numpy()
    labels = one.obs["label"].cat.codes.to_numpy()
    kinds = [sfl.MemberFinder, sfl.AdaptiveSFLDA, sfl.SFLDA, sfl.FLDA, sfl.GaussianSmoother]
    estimators = [kind(times=times).fit(curves, labels) for kind in kinds]
    models = [sfl.Model.from_result(one), sfl.Model.from_result(joined)]
    models += [sfl.Model.load(f"in/stored/{version}") for version in (1, 2, 3)]
    Path("unrecorded/fitted.pickle").write_bytes(pickle.dumps((estimators, models)))

    earlier = Path(os.environ["EARLIER"], "unrecorded/fitted.pickle")
    (*classifiers, smoother), models = pickle.loads(earlier.read_bytes())
    show("unpickled", {type(each).__name__: each.predict_proba(curves) for each in classifiers})
    show("unpickled smoother", smoother.transform(curves))
    new_tables = [ratios, ratios, *["in/stored/expression.csv"] * 3]
    for model, table in zip(models, new_tables, strict=True):
        show("unpickled model", sfl.predict(model, table).obsm["probabilities"])


if __name__ == "__main__":
    main()
