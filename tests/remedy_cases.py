"""Faulty inputs whose messages name an option."""

from hashlib import sha256

import numpy as np
import pandas as pd
from anndata import AnnData

rng = np.random.default_rng(0)
GENES = [f"g{i}" for i in range(60)]
TIMES = ["0h", "2h", "4h", "8h"]
COUNTS = pd.DataFrame(rng.poisson(rng.lognormal(4, 1, (60, 1)), (60, 4)), GENES, TIMES)
COUNTS.index.name = "gene"
SYMBOLS = "id,symbol\n" + "".join(f"{gene},S{gene}\n" for gene in GENES)
OBO = "format-version: 1.2\n\n[Term]\nid: GO:0000001\nname: one\n"


def per_gene(header, row):
    return header + "".join(row.format(g=gene, k=i % 2) + "\n" for i, gene in enumerate(GENES))


def cells(n=120, mean=0.2, layers=None, **columns):
    obs = pd.DataFrame({name: np.resize(values, n) for name, values in columns.items()})
    counts = rng.poisson(mean, (n, 110)).astype(float)
    data = AnnData(counts, obs.rename(index="c{}".format))
    if layers:
        data.layers[layers], data.X = counts, counts - 0.5
    return data


def sheet(header, *rows):
    return "\n".join([header, *rows]) + "\n"


def named(table, *names):
    return table.set_axis(list(names), axis=1)


def with_raw(data):
    """Counts of some genes, beside logs of all."""
    data.raw = AnnData(np.log1p(data.X * 1.37), data.obs, data.var)
    return data[:, :100].copy()


def star(time):
    rows = COUNTS[time].items()
    return "N_unmapped\t1\t1\t1\n" + "".join(f"{gene}\t{n + 1}\t1\t{n}\n" for gene, n in rows)


LOGS = np.log2(COUNTS + 1.5)
LONG = COUNTS.reset_index().melt("gene", var_name="time", value_name="value")
TWO = COUNTS.add_prefix("wt_").join((COUNTS + 1).add_prefix("ko_"))
KNOWN = per_gene("gene,label\n", "{g},s{k}")
MANY = pd.DataFrame(rng.poisson(50, (150, 4)), [f"p{i}" for i in range(150)], TIMES)
SALMON = "Name\tLength\tEffectiveLength\tTPM\tNumReads\n"

FILES = {
    "controls.csv": TWO.rename(
        columns=lambda name: name.replace("ko", "ctrl").replace("wt", "lps")
    ).reset_index(),
    "unitless.csv": sheet("sample,time", *(f"{name},{k + 1}" for k, name in enumerate(TIMES))),
    "with_units.csv": sheet("sample,time", *(f"{name},{name}" for name in TIMES)),
    "paired.csv": sheet("sample,time,donor", *(f"{t},{t},{k % 2}" for k, t in enumerate(TIMES))),
    "all_change.csv": (LOGS + np.arange(4)).reset_index(),
    "t.csv": COUNTS.to_csv(),
    "untimed.csv": named(COUNTS, "ab", "cd", "ef", "gh").to_csv(),
    "sheet.csv": "sample,time\nab,0\ncd,1\nef,2\ngh,3\n",
    "when.csv": "sample,when\nab,0\ncd,1\nef,2\ngh,3\n",
    "donors.csv": "sample,time,pair\nab,0,x\ncd,0,y\nef,2,x\ngh,2,y\n",
    "long.csv": LONG.rename(columns={"value": "a"}).assign(b=1.5),
    "marks.csv": "gene;0h;2h;4h\na;1,234;2,345;3,456\nb;4,321;1,111;2,222\n",
    "greek.csv": COUNTS.rename({"g0": "γονίδιο"}).to_csv().encode("cp1253"),
    "odd.csv": COUNTS.join(pd.DataFrame(rng.random((60, 4)), GENES, TIMES).add_prefix("sig_"))
    .rename(columns=dict(zip(TIMES, [f"wt_{time}" for time in TIMES], strict=True)))
    .to_csv(),
    "negative.csv": (COUNTS - 60.5).to_csv(),
    "gaps.csv": COUNTS.mask(np.eye(4, dtype=bool)[np.arange(60) % 4]).to_csv(),
    "two.csv": per_gene("gene,stage,tissue\n", "{g},s{k},t{k}"),
    "symbols.csv": SYMBOLS,
    "by_symbol.csv": per_gene("gene,label\n", "S{g},s{k}"),
    "by_symbol.gmt": "set\t\t" + "\t".join(f"S{gene}" for gene in GENES) + "\n",
    "by_protein.csv": per_gene("gene,label\n", "XP_{g},s{k}"),
    "genes.gtf": per_gene("", '1\tx\tCDS\t1\t9\t.\t+\t0\tgene_id "{g}"; protein_id "XP_{g}";'),
    "many.gmt": "".join(f"set{i}\t\t{gene}\tg0\n" for i, gene in enumerate(GENES * 2)),
    "go.gaf": per_gene("!gaf-version: 2.2\n", "D\t{g}\t{g}\t\tGO:0000001\tR\tIDA\t\tP\t\t\tgene"),
    "go.obo": OBO,
    "clocks.h5ad": cells(a=[0, 1, 2], b=[5, 6, 7]),
    "bulk.h5ad": cells(mean=50, time=[0, 1, 2], pct_counts_mt=[1.5]),
    "scaled.h5ad": cells(time=[0, 1, 2], layers="spliced"),
    "kinds.h5ad": cells(time=[0, 1, 2], condition=["T", "B"]),
    "animals.h5ad": cells(time=[0, 1, 2], sex=["f", "m"], mouse=["a", "b", "c", "d"]),
    "few.h5ad": cells(pseudotime=rng.random(120)),
    "once.h5ad": cells(
        time=[1],
        day=[0, 1, 2],
        never=[np.nan],
        stage=["a_0h", "b_0h", "a_2h", "b_2h"],
        arm=["a", "b"],
    ),
    "rare.h5ad": cells(time=[0] * 58 + [1] * 58 + [2] * 4),
    "rare.csv": sheet("sample,time", "0,0", "1,1", "2,2"),
    "raw.h5ad": with_raw(cells(time=[0, 1, 2])),
    "square.h5ad": AnnData(named(COUNTS.iloc[:8], "ab", "cd", "ef", "gh").astype(float)),
    "samples.h5ad": AnnData(COUNTS.T.astype(float)),
    "low.csv": pd.DataFrame(
        2 ** (rng.normal(1.5, 1, (200, 1)) + rng.normal(0, 0.2, (200, 4))),
        [f"g{i}" for i in range(200)],
        TIMES,
    ).to_csv(),
    "zeros.csv": (1e6 * (MANY + 0.123).mask(rng.random((150, 4)) < 0.05, 0))
    .mul(rng.lognormal(0, 1, 150), axis=0)
    .to_csv(),
    "clocks.csv": COUNTS.to_csv().replace("\n", "\ntime,1,3,5,7\n", 1),
    "letters.csv": pd.concat(
        [(COUNTS + i).add_prefix(f"{x}_wt_") for i, x in enumerate("AB")], axis=1
    ).to_csv(),
    "polish.csv": COUNTS.rename({"g0": "białko"}).to_csv().encode("cp1250"),
    "long_family.csv": LONG.rename(columns={"gene": "member"}).assign(
        name=[f"f{i % 60 // 6}" for i in range(240)]
    ),
    "long_time.csv": LONG.rename(columns={"gene": "number"}).assign(
        number=[*range(60)] * 4, time=np.repeat([0, 2, 4, 8], 60)
    )[["time", "number", "value"]],
    "transcripts.csv": per_gene("transcript\n", "{g}"),
    "known.csv": KNOWN,
    "partly.csv": KNOWN.replace("g1", "Sg1"),
    "scores.csv": "gene,score\n" + "".join(f"{gene},0.{i}1\n" for i, gene in enumerate(GENES)),
    "own.csv": COUNTS.assign(label=[f"c{i}" for i in range(60)], kind=["a", "b"] * 30).to_csv(),
    "tall.csv": MANY.assign(
        label=[f"c{i % 75}" for i in range(150)], kind=["a", "b"] * 75
    ).to_csv(),
    "logs.csv": LOGS.to_csv(),
    "mixed.csv": LOGS.add_prefix("wt_").join((COUNTS * 50).add_prefix("ko_")).to_csv(),
    "courses.csv": TWO.to_csv(),
    "arms.csv": sheet("sample,time,condition", *(f"{t},{t},wt" for t in TIMES)),
    "late.csv": named(COUNTS, "0h", "2h", "4h", "80h").to_csv(),
    "early.csv": sheet("sample,time,left_out", "0h,0h,", "2h,2h,", "4h,4h,", "80h,80h,late"),
    "strange.csv": COUNTS.add_prefix("x_").join(COUNTS.add_prefix("wt_")).to_csv(),
    "blocks.csv": sheet(
        "sample,time,donor,batch,day", "ab,0,x,p,1", "cd,0,y,q,1", "ef,2,x,q,1", "gh,2,y,p,1"
    ),
    "described.csv": sheet(
        "sample,time,arm,age,rin,kit",
        *(f"wt_{t},{t},wt,{i},{7 + i % 2},a" for i, t in enumerate(TIMES)),
        *(f"ko_{t},{t},{'ko' * bool(i)},{i},{'8' * bool(i)},b" for i, t in enumerate(TIMES)),
    ),
    "sideways.csv": COUNTS.T.set_axis(["ab", "cd", "ef", "gh"])
    .iloc[:, :5]
    .set_axis(["Per", "Cry", "Tim", "Clk", "Vri"], axis=1)
    .to_csv(),
    "nameless.csv": COUNTS.rename({"g0": ""}).assign(id=GENES).to_csv(),
    "no_names.csv": COUNTS.rename(lambda _: "total").assign(id=GENES).to_csv(),
    "numbered.csv": COUNTS.assign(**{"7": range(60)}).to_csv(index=False),
    "long_nameless.csv": LONG.assign(id=LONG["gene"], gene=LONG["gene"].replace("g0", "")),
    "long_no_names.csv": LONG.assign(id=LONG["gene"], gene="total"),
    "long_rows.csv": LONG.assign(family=[f"f{i % 60 // 6}" for i in range(240)]),
    "long_unclear.csv": LONG.rename(columns={"gene": "what"})
    .assign(row=[f"r{i}" for i in range(240)])
    .iloc[:, ::-1],
    "long_when.csv": LONG.rename(columns={"time": "when"}),
    "commas.tsv": "gene\t0h\t2h\t4h\n" + "".join(f"{g}\t1.5\t2.25\t3.5\n" for g in GENES),
    "others.csv": COUNTS.rename(index="S{}".format).to_csv(),
    "unrelated.csv": sheet("id,symbol", "x1,y1", "x2,y2"),
    "ids_only.csv": per_gene("id,about\n", "{g},two words"),
    "probes.csv": MANY.to_csv(index_label="probe"),
    "one_gene.csv": "probe,gene\n" + "".join(f"{probe},same\n" for probe in MANY.index),
    "own_genes.csv": "probe,gene\n" + "".join(f"{probe},G{probe}\n" for probe in MANY.index),
    "terms.csv": per_gene("gene,GO\n", "{g},GO:0000001"),
    "slim.obo": OBO.replace("0000001", "0000002"),
    "proteinGroups.txt": COUNTS.add_prefix("LFQ intensity ")
    .join(COUNTS.add_prefix("iBAQ "))
    .join(COUNTS.add_prefix("Intensity "))
    .assign(**{"Majority protein IDs": GENES})
    .to_csv(sep="\t", index_label="Protein IDs"),
    **{f"star/{time}_ReadsPerGene.out.tab": star(time) for time in TIMES},
    **{f"salmon/{t}/quant.sf": per_gene(SALMON, "{g}\t900\t800\t1.5\t1{k}" + t[0]) for t in TIMES},
}
# What is wrong, and what mends it: first the option that the message must name. The command is
# `inspect`, unless another is named.
CASES = [
    ("untimed.csv", "--samples sheet.csv"),
    ("untimed.csv", "--times 0,1,2,3"),
    ("untimed.csv --samples when.csv", "--time-column when"),
    ("untimed.csv --samples donors.csv --block-column donor", "--block-column pair"),
    (
        "courses.csv --samples described.csv --course-column kit --covariates rin",
        "without --covariates",
    ),
    (
        "courses.csv --samples described.csv --course-column kit --covariates age",
        "without --covariates",
    ),
    (
        "courses.csv --samples described.csv --course-column kit --covariates kit",
        "without --covariates",
    ),
    ("courses.csv --samples described.csv --course-column rin", "--course-column kit"),
    ("t.csv --bins 4", "without --bins"),
    ("animals.h5ad --block-column mouse --sample-column sex", "--sample-column mouse"),
    ("long.csv", "--value-column a"),
    ("t.csv --gene-column id", "--gene-column gene"),
    ("marks.csv", "--decimal ,"),
    ("greek.csv", "--encoding cp1253"),
    ("odd.csv", "--course wt"),
    ("book.xlsx", "--sheet first"),
    ("t.csv --orientation sideways", "--orientation genes_by_samples"),
    ("negative.csv --normalize counts", "--normalize auto"),
    ("gaps.csv --missing drop", "--missing keep"),
    ("gaps.csv --max-missing 0.1", "--max-missing 0.5"),
    ("t.csv --labels two.csv", "--label-column stage"),
    ("t.csv --labels by_symbol.csv", "--annotation symbols.csv"),
    ("t.csv --labels by_protein.csv", "--annotation genes.gtf"),
    ("t.csv --labels many.gmt", "--classes set1,set2"),
    ("t.csv --labels go.gaf", "--ontology go.obo"),
    ("scan t.csv --sets two.csv", "--set-column stage"),
    ("t.csv --sets two.csv --set-column stage --member-column id", "--member-column gene"),
    ("t.csv --sets by_symbol.gmt", "--annotation symbols.csv"),
    ("t.csv --sets by_protein.csv", "--annotation genes.gtf"),
    ("t.csv --sets go.gaf", "--ontology go.obo"),
    ("t.csv --sets go.gaf --ontology go.obo --min-size 70", "--min-size 10"),
    ("t.csv --sets go.gaf --ontology go.obo --max-size 20", "--max-size 100"),
    ("clocks.h5ad", "--time-column a"),
    ("bulk.h5ad", "--cells no"),
    ("bulk.h5ad", "--cells yes"),
    ("scaled.h5ad --cells yes", "--layer spliced"),
    ("kinds.h5ad", "--course-column condition"),
    ("few.h5ad --bins 40", "--bins 4"),
    ("few.h5ad --bins 1", "--bins 4"),
    ("few.h5ad --cells perhaps", "--cells yes"),
    ("few.h5ad --bins 4 --cells no", "without --cells"),
    ("few.h5ad --layer other", "--layer X"),
    ("once.h5ad --time-column time", "--time-column day"),
    ("once.h5ad --time-column never", "--time-column day"),
    ("once.h5ad --time-column stage", "--course-column arm"),
    ("once.h5ad --time-column stage --bins 2", "without --bins"),
    ("rare.h5ad", "--samples rare.csv"),
    ("raw.h5ad", "--layer raw"),
    ("square.h5ad", "--orientation genes_by_samples --samples sheet.csv"),
    ("samples.h5ad --layer other", "without --layer"),
    ("classify t.csv", "--labels known.csv"),
    ("classify tall.csv", "--label-column kind"),
    ("t.csv --labels partly.csv", "--annotation symbols.csv"),
    ("t.csv --labels known.csv --classes s9", "--classes s0"),
    ("t.csv --labels known.csv --ontology go.obo", "without --ontology"),
    ("t.csv --labels go.obo", "--ontology go.obo --labels go.gaf"),
    ("t.csv --labels go.gaf --ontology slim.obo", "--ontology go.obo"),
    ("t.csv --labels go.gaf --ontology known.csv", "--ontology go.obo"),
    ("t.csv --labels terms.csv", "--ontology go.obo"),
    ("t.csv --labels scores.csv", "--label-column score"),
    ("t.csv --annotation unrelated.csv", "--annotation symbols.csv"),
    ("t.csv --annotation ids_only.csv", "--annotation symbols.csv"),
    ("t.csv --annotation GSE1", "--annotation symbols.csv"),
    ("probes.csv --annotation one_gene.csv", "--annotation own_genes.csv"),
    ("salmon", "--annotation symbols.csv"),
    ("star", "--value-column unstranded"),
    ("star --sha256 00", "without --sha256"),
    ("t.csv --sha256 00", "--sha256 " + sha256(COUNTS.to_csv().encode()).hexdigest()),
    ("proteinGroups.txt", "--value-column iBAQ"),
    ("proteinGroups.txt --value-column other", "--value-column iBAQ"),
    ("book.xlsx --sheet third", "--sheet first"),
    ("t.csv others.csv", "--annotation t=symbols.csv"),
    ("t.csv --normalize none", "--normalize auto"),
    ("logs.csv --log", "without --log"),
    ("logs.csv --normalize logs --log", "without --log"),
    ("negative.csv --log", "without --log"),
    ("mixed.csv", "--course wt"),
    ("courses.csv --course other", "--course wt"),
    ("courses.csv --times 0,1,2,3", "--course 'wt_*'"),
    ("untimed.csv --samples sheet.csv --times 0,1,2,3", "without --times"),
    ("untimed.csv --samples blocks.csv --time-column time", "--block-column batch"),
    (
        "untimed.csv --samples blocks.csv --time-column time --block-column day",
        "--block-column donor",
    ),
    ("sideways.csv", "--orientation samples_by_genes --samples sheet.csv"),
    ("nameless.csv", "--gene-column id"),
    ("no_names.csv", "--gene-column id"),
    ("numbered.csv", "--gene-column 7"),
    ("own.csv --gene-column label", "--gene-column gene"),
    ("long_nameless.csv", "--gene-column id"),
    ("long_no_names.csv", "--gene-column id"),
    ("long_rows.csv --gene-column family", "--gene-column gene"),
    ("long_unclear.csv", "--gene-column what"),
    ("long_when.csv --value-column value", "--time-column when"),
    ("commas.tsv --decimal ,", "--decimal ."),
    ("low.csv", "--normalize linear"),
    ("zeros.csv", "--zeros measured"),
    ("clocks.csv", "--time-column time"),
    ("letters.csv", "--course '*'"),
    ("polish.csv", "--encoding cp1250"),
    ("long_family.csv", "--gene-column member"),
    ("long_time.csv --value-column value", "--gene-column number"),
    ("salmon --annotation transcripts.csv", "--annotation symbols.csv"),
    ("scan courses.csv --reference other", "--reference wt"),
    ("scan controls.csv", "--reference ctrl"),
    ("scan t.csv again=t.csv", "--join conditions"),
    ("contrast compared wt", "--time 2h"),
    ("contrast compared wt --time 0h", "--time 2h"),
    ("contrast compared wt --time 3h", "--time 2h"),
    ("a=t.csv b=t.csv --normalize b=counts --join conditions", "without --join"),
    ("a=t.csv b=t.csv --samples b=unitless.csv --join conditions", "--samples b=with_units.csv"),
    ("a=t.csv b=t.csv --samples b=paired.csv --join conditions", "--block-column none"),
    ("all_change.csv", "--normalize none"),
    ("scan t.csv --patterns 5", "without --patterns"),
    ("predict one.model courses.csv", "--course wt"),
    ("predict one.model late.csv", "--samples early.csv"),
    ("predict two.model t.csv", "--samples arms.csv"),
    ("predict two.model strange.csv", "--course wt"),
]
