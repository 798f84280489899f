"""Every column is accounted for, doubts become questions, and every offered remedy works."""

import io
import re
import shlex

import pandas as pd
import pytest

from sfl import InputError, read_timecourse
from sfl._cli import main
from sfl._storing.tables import write_table


def table(names):
    """Each value is its column's position."""
    names = names.split("|")
    cells = "\t".join(map(str, range(len(names))))
    return "\t".join(["gene", *names]) + f"\na\t{cells}\nb\t{cells}\n"


def series(**rows):
    """A GEO series matrix. A row's cells are given with bars between them."""
    lines = [
        "\t".join([f"!Sample_{re.sub(r'_[0-9]$', '', name)}", *cells.split("|")])
        for name, cells in rows.items()
    ]
    ids = "|".join(f"GSM{i}" for i in range(lines[0].count("\t")))
    values = table(ids).replace("gene", "ID_REF")
    return "\n".join([*lines, f"!series_matrix_table_begin\n{values}!series_matrix_table_end\n"])


def crossed(template, levels, times=(0, 4, 8)):
    return "|".join(template.format(c=level, t=time) for level in levels for time in times)


def sheet(**columns):
    rows = zip("abcdefgh", *(cells.split() for cells in columns.values()), strict=False)
    return "\n".join(map(",".join, [("sample", *columns), *rows])) + "\n"


def layout(data):
    """Each column's course and time, in the file's order."""
    found = sorted(zip(data.X[0], data.var["course"], data.var["time"], strict=True))
    return [(course, time) for _, course, time in found]


SIX, TWICE = table("a|b|c|d|e|f"), "0 4 8 0 4 8"
HOURS = crossed("time: {t} h", "ab")


@pytest.mark.parametrize(
    ("content", "samples", "courses"),
    [
        (table(crossed("Dox{c}_{t}h", "+-")), None, ["Dox+", "Dox-"]),
        (table(crossed("Dox{c}{t}h", "+-")), None, ["Dox+", "Dox-"]),
        (table(crossed("{t}h {c}Dox", "+-")), None, ["+Dox", "-Dox"]),
        (table(crossed("{c} mM DTT {t}h", "12")), None, ["1_mM_DTT", "2_mM_DTT"]),
        (table(crossed("dose_{c}_{t}h", "12")), None, ["dose_1", "dose_2"]),
        (table(crossed("R{c}_{t}h", [1881, 5020])), None, ["R1881", "R5020"]),
        (table(crossed("{c}_{t}h", ["T47D", "MCF7"])), None, ["T47D", "MCF7"]),
        (table(crossed("{c}{t}_1", "LR")), None, ["L", "R"]),
        (table(crossed("{c}{t}", ["ZT", "CT"])), None, ["ZT", "CT"]),
        (series(title=crossed("Abc1{c} {t} h", ["+/+", "-/-"])), None, ["Abc1+/+", "Abc1-/-"]),
        (
            series(
                characteristics_ch1_1=HOURS,
                characteristics_ch1_2=crossed("treatment: {c}", ["drug", "saline"]),
                characteristics_ch1_3=crossed("treatment: 10% serum", "ab"),
            ),
            None,
            ["drug", "saline"],
        ),
        (
            series(
                characteristics_ch1_1=HOURS, characteristics_ch1_2=crossed("{c}", ["fed", "fast"])
            ),
            None,
            ["fed", "fast"],
        ),
        (
            series(characteristics_ch1=HOURS, title=crossed("{c} {t} h", ["WT", "KO"])),
            None,
            ["WT", "KO"],
        ),
        (
            SIX,
            sheet(Time=TWICE, Replicate="1 2 3 4 5 6", Calm="1 1 1 0 0 0", Wind="0 0 0 1 1 1"),
            ["Calm", "Wind"],
        ),
        (SIX, sheet(time=TWICE, light="LL LL LL DD DD DD", RIN="8 9 8 9 8 7"), ["LL", "DD"]),
        (
            "#1.3\n2\t6\t1\t2\nid\tentrez\ta\tb\tc\td\te\tf\npert_time\t-666\t0\t4\t8\t0\t4\t8\n"
            "pert_iname\t-666\tx\tx\tx\ty\ty\ty\n" + "g\t7\t0\t1\t2\t3\t4\t5\n" * 2,
            None,
            ["x", "y"],
        ),
        (SIX, sheet(time=TWICE, dox="0 0 0 1 1 1"), ["dox_0", "dox_1"]),
        (SIX, sheet(time=TWICE, group="WT_0 WT_4 WT_8 KO_0 KO_4 KO_8"), ["WT", "KO"]),
        (SIX, sheet(time=TWICE, batch="x x x y y y"), ["", ""]),
        (
            "gene,a,b,c,d,e,f\ntime,0,4,8,0,4,8\nsex,M,M,M,F,F,F\ng,0,1,2,3,4,5\nh,0,1,2,3,4,5\n",
            None,
            ["M", "F"],
        ),
    ],
    ids=lambda value: "/".join(value) if isinstance(value, list) else "",
)
def test_any_difference_but_a_replicate_mark_makes_a_course(read, content, samples, courses):
    data = read(content, samples=samples, course="each")
    assert layout(data) == [(course, time) for course in courses for time in (0, 4, 8)]


@pytest.mark.parametrize(
    ("names", "course", "times"),
    [
        (
            "warm 05 min a-1|warm 10 min a-1|warm 20 min a-1|cold 5 min|cold 9 min",
            "warm",
            [5, 10, 20],
        ),
        (
            "|".join(f"CT{i // 2 * 4}_{i + 1}_{letter}" for i, letter in enumerate("ABCDEFGHIJ")),
            None,
            [0, 0, 4, 4, 8, 8, 12, 12, 16, 16],
        ),
        ("WT 3 D-2|WT 3 D0|WT 3 D1", None, [-2, 0, 1]),
        ("R0_1|R0_2|R6_1|R6_2|R24_1|R24_2", None, [0, 0, 6, 6, 24, 24]),
        ("0h_R0|0h_R1|4h_R0|4h_R1", None, [0, 0, 4, 4]),
        ("WT_0_R1|WT_0_R3|WT_10_R1|WT_10_R3", None, [0, 0, 10, 10]),
        ("0hA|0hB|4hA|4hB", None, [0, 0, 4, 4]),
        ("T1_0h_1|T1_0h_2|T2_6h_1|T3_9h_1|T3_9h_2", None, [0, 0, 6, 9, 9]),
        (crossed("star/{t}h_{c}/WT_{t}h_{c}.bam", "12"), None, [0, 4, 8, 0, 4, 8]),
        ("0A|0B|0C|0D|4A|4B|4C|4D", None, [0, 0, 0, 0, 4, 4, 4, 4]),
        ("D-1|D0|D1|D3", None, [-1, 0, 1, 3]),
        ("WT--1h|WT-0h|WT-2h", None, [-1, 0, 2]),
        ("6 AM|10 AM|2 PM|6:30 PM", None, [6, 10, 14, 18.5]),
        ("0h_I|0h_II|2h_I|2h_II", None, [0, 0, 2, 2]),
        ("M11_ZT0|M12_ZT0|M17_ZT4|M23_ZT4", None, [0, 0, 4, 4]),
        ("1-4h|2-4h|1-8h|2-8h", None, [4, 4, 8, 8]),
        ("1_0|1_10|1_30|5_0|5_10|5_30|9_0|9_10|9_30", "5_*", [0, 10, 30]),
    ],
)
def test_times_in_names(read, names, course, times):
    assert [time for _, time in layout(read(table(names), course=course))] == times


@pytest.mark.parametrize(
    ("samples", "times"),
    [
        (sheet(timepoint="T1 T2 T3 T4", hours="0 0.5 2 72"), [0, 0.5, 2, 72]),
        (sheet(time="1 2 3 4", days="0 1 7 28"), [0, 1, 7, 28]),
        (sheet(time="0 1 2 3", ZT="6 7 8 9"), [0, 1, 2, 3]),
        (sheet(fastq="a1 b c d", time="0 1 2 4") + "a,a2,0.0\n", [0, 1, 2, 4]),
    ],
)
def test_times_in_sheets(read, samples, times):
    data = read(table("a|b|c|d"), samples=samples)
    assert (list(data.var["time"]), data.uns["warnings"]) == (times, [])


@pytest.mark.parametrize(
    ("names", "course", "words"),
    [
        ("0|15|30|45|1|2|4|8", None, "fall back"),
        ("WT_0|WT_15|WT_30|KO_0|KO_15|KO_30", "WT", "were taken as times"),
        ("ctrl|WT_1h|WT_2h|WT_4h", "WT", "Left out 1 column (in no course): 'ctrl'"),
        (
            crossed("WT_{c}_{t}h", ["liver", "lung"]) + "|KO_0h|KO_4h",
            "WT*",
            "as replicates: WT_liver",
        ),
    ],
)
def test_choosing_a_course_silences_no_warning(read, names, course, words):
    assert words in "".join(read(table(names), course=course).uns["warnings"])


def test_courses_made_by_an_unknown_heading_are_reported(read):
    data = read(SIX, samples=sheet(time=TWICE, shelf="x x x y y y"), course="each")
    assert "divided into courses by 'shelf'" in data.uns["warnings"][0]


def test_named_courses_are_told_apart_but_ordered_by_time_then_as_asked(read):
    content = table(crossed("{c}_ZT{t}", ["WT", "KO", "het", "WT_fed"], (4, 0)))
    data = read(content, course=["het", "wt_zt"])
    assert list(data.var["course"]) == ["het", "WT", "het", "WT"]
    assert list(data.X[0]) == [5, 1, 4, 0]
    data = read(content, course=["KO_ZT0", "WT_ZT0", "WT_ZT4"], times=[1, 1, 0])
    assert list(data.X[0]) == [0, 3, 1]


@pytest.mark.parametrize(
    ("names", "columns", "n_courses", "warned"),
    [
        ("a|b|c|d|e|f", {"sex": "M F M F M F"}, 2, True),
        ("a|b|c|d|e|f", {"sex": "M F M F M F", "replicate": "1 2 1 2 1 2"}, 1, True),
        ("a|b|c|d|e|f", {"sex": "M F M M F M"}, 1, True),
        (
            "a|b|c|d|e|f",
            {"notes": "ok ok ok redone ok ok", "library_type": "x y x y x y"},
            1,
            False,
        ),
        ("P1_V1|P2_V1|P1_V2|P2_V2|P1_V3|P2_V3", {}, 1, True),
    ],
)
def test_what_differs_between_individuals_makes_courses_only_by_design(
    read, names, columns, n_courses, warned
):
    samples = pd.DataFrame(
        {"sample": names.split("|"), "time": [0, 0, 4, 4, 8, 8]}
        | {heading: cells.split() for heading, cells in columns.items()}
    )
    data = read(table(names), samples=samples.to_csv(index=False), course="each")
    assert (data.var["course"].nunique(), bool(data.uns["warnings"])) == (n_courses, warned)


def test_a_condition_picks_all_the_courses_that_it_is_divided_into(read):
    samples = sheet(time="0 0 4 4 0 0 4 4", strain="WT WT WT WT KO KO KO KO", sex="M F " * 4)
    data = read(table("a|b|c|d|e|f|g|h"), samples=samples, course="wt")
    assert (list(data.X[0]), list(data.var["course"])) == ([0, 1, 2, 3], ["WT_M", "WT_F"] * 2)


def test_the_design_accounts_for_every_column(read):
    content = "gene,about,length,WT_2h,WT_0h,WT_0h,KO_0h,KO_1h\na,x,9,1,2,3,4,5\nb,y,8,1,2,3,4,6\n"
    design = read(content, course="WT").uns["design"].fillna(-1)
    assert design.drop(columns=["unit", "source"]).to_numpy().tolist() == [
        ["about", "about", -1, -1, "not measurements"],
        ["length", "length", -1, -1, "about the genes"],
        ["WT_2h", "WT", 2, 1, ""],
        ["WT_0h", "WT", 0, 1, ""],
        ["WT_0h#2", "WT", 0, 2, ""],
        ["KO_0h", "KO", 0, -1, "not chosen"],
        ["KO_1h", "KO", 1, -1, "not chosen"],
    ]


@pytest.mark.parametrize(
    ("content", "course"),
    [
        ("gene,about,,-1h,0h,0h,90min,total\na,x,,1,2,3,4,5\nb,y,,1,2,3,4,6\n", None),
        (table(crossed("{c} {t}h", ["+/+", "-/-", "het"])), "+/+,-/-"),
        (table(crossed("{c}_{t}h", ["WT", "KO"])), "*"),
        (
            "gene,strain,time,value\n" + "".join(f"g,{c},{t},{t}\n" for c in "xy" for t in "012"),
            "each",
        ),
    ],
    ids=["left out", "signs", "pooled", "long"],
)
def test_a_saved_design_repeats_the_reading(write, tmp_path, content, course):
    data = read_timecourse(path := write(content), course=course)
    write_table(data.uns["design"], tmp_path / "design.tsv")
    for samples in (tmp_path / "design.tsv", data.uns["design"]):
        again = read_timecourse(path, samples=samples, course="each")
        assert again[:, data.var_names].to_df().equals(data.to_df())
        assert again.var.loc[data.var_names].equals(data.var)
        assert (again.uns["time_unit"], again.uns["warnings"]) == (data.uns["time_unit"], [])


SLIDES = "|".join(f"k310n{n} dye sample0{i + 11}" for i, n in enumerate([57, 21, 88, 34]))
DAYS = crossed("D{c}_ZT{t}", "12")
QUESTIONS = {
    "no times": (table("libA|libB|libC|libD"), None, None, "'libA'"),
    "a start without a time": (table("ctrl|1h|2h|4h"), None, None, "'ctrl'"),
    "a start of the chosen course": (table("WT_pre|WT_1h|WT_2h"), None, "WT", "'WT_pre'"),
    "a split number": (table("WT_0h|WT_0_5h|WT_1h|WT_2h"), None, "WT", "'WT_0_5h'"),
    "a split day": (table("D0|D0_5|D2|D2_5"), None, "each", "'D0_5'"),
    "slides": (table(f"{SLIDES}|salt 10 min|salt 30 min"), None, "k310n_dye", "slide"),
    "before and after birth": (table("E12.5|E14.5|E16.5|P0|P7|P14"), None, "*", "different starts"),
    "the same, with units": (table("12dpc|14dpc|0dpp|7dpp"), None, "*", "different starts"),
    "over midnight": (table("8am|4pm|8pm|12am|4am"), None, "*", "'12am' follows '8pm'"),
    "days and hours": (table(DAYS), None, "each", "second part of the time"),
    "days and hours, pooled": (table(DAYS), None, "*", "second part of the time"),
    "intervals": (
        series(title="1-2 hour|2-3 hour larva|3-4 hour larvae|4-5 hour larva"),
        None,
        "*",
        "interval",
    ),
    "stages": (table("2h larva|3h larvae|4h larva|5h larvae"), None, "each", "share no time"),
    "a hyphen": (table("WT_0h|WT-2h|WT_4h"), None, None, "minus sign"),
    "no unit": (table("0|15|30|1h"), None, None, "no unit"),
    "statistics": (table(crossed("{t}h_{c}", ["mean", "sd"])), None, "each", "kind of value"),
    "several courses": (table(crossed("{c}_{t}h", ["WT", "KO"])), None, None, "2 courses"),
    "a shared start": (table("ctrl_0h|LPS_2h|LPS_4h"), None, "each", "two or more times"),
    "a course with one time": (
        SIX,
        sheet(time=TWICE, course="x x x y y z"),
        "each",
        r"z \(1 sample",
    ),
    "two clocks": (SIX, sheet(day="1 1 1 2 2 2", ZT=TWICE), None, "'day' varies"),
    "a clock in words": (SIX, sheet(time=TWICE, day="Mo Mo Mo Tu Tu Tu"), None, "'day' varies"),
    "names against an age": (
        table(crossed("donor{c}_{t}h", "123")),
        "sample,age\n" + "".join(f"donor{d}_{t}h,{d}5\n" for d in "123" for t in (0, 4, 8)),
        "each",
        "the names show other times than 'age'",
    ),
    "a whole day against an age": (
        table("a_0h|a_24h|b_0h|b_24h"),
        "sample,age\na_0h,30\na_24h,30\nb_0h,50\nb_24h,50\n",
        "each",
        "the names show other times than 'age'",
    ),
    "titles against records": (
        series(title="0 h|4 h|24 h", characteristics_ch1="time: 0 h|time: 4 h|time: 8 h"),
        None,
        None,
        "'24 h' has '8 h'",
    ),
    "names against an index": (
        table("0h|6h|24h"),
        "sample,timepoint\n0h,1\n6h,2\n24h,3\n",
        None,
        "other times than 'timepoint'",
    ),
    "a blank in a sheet": (
        SIX,
        sheet(time=TWICE).replace("c,8", "\nc,"),
        None,
        "samples.csv, line 5: no time can be read for 1 column: 'c'",
    ),
    "an index": (SIX, sheet(timepoint="1 2 3 4 5 6", taken="0 1 2 4 8 9"), None, "only number"),
    "hours with a gap, beside an index": (
        SIX,
        sheet(timepoint="T1 T2 T3 T4 T5 T6", hours="0 0.5 NA 6 24 72"),
        None,
        "no time can be read for 1 column",
    ),
    "an odd one out": (SIX, sheet(time=TWICE, shelf="x x x x x y"), "*", "differ in 'shelf'"),
    "days and bare hours": (table(crossed("D{t}_{c}", [0, 6])), None, "*", "second part"),
    "alleles": (table(crossed("phyB-{c}_{t}h", "12")), None, "each", "'phyB_1', 'phyB_2'"),
    "clones with replicates": (
        table("|".join(crossed(f"KO-{{c}}_{{t}}h_rep{r}", "12") for r in "12")),
        None,
        "each",
        "'KO_1', 'KO_2'",
    ),
    "a half or a negative time": (table("X0h|X.5h|X1h|X2h"), None, None, "'X.5h', the dot"),
    "a half or a five": (table("WT_T0|WT_T.5|WT_T1|WT_T2"), None, "WT", "'WT_T.5', the dot"),
    "a clock without colons": (table("0800|0830|0900|1000"), None, None, "two ways"),
    "numbered names": (table(crossed("WT{c}_{t}h", "12")), None, "each", "count replicates"),
    "signs lost to R": (table("Dox._0h|Dox._2h|Dox._0h.1|Dox._2h.1"), None, "*", "into dots"),
    "joined intervals": (table("em0-2hr|em2-4hr|em4-6hr"), None, "*", "interval"),
    "halves": (table("WT_0_5h|WT_1_5h|WT_2_5h"), None, None, "two numbers"),
    "a clock over midnight": (table("16:00|20:00|00:00|04:00"), None, "*", "'00:00' follows"),
    "genes as columns": (table("ENSG000003|ENSG000005|ENSG000419"), None, None, "'ENSG000003'"),
    "records without times": (
        series(characteristics_ch1="strain: a|strain: a"),
        None,
        None,
        "no time",
    ),
}


@pytest.mark.parametrize("case", QUESTIONS)
def test_every_remedy_of_a_question_works(write, capsys, case):
    content, samples, course, words = QUESTIONS[case]
    path, samples = write(content), samples and write(samples, "samples.csv")
    with pytest.raises(InputError, match=words) as error:
        read_timecourse(path, samples=samples, course=course)
    message = str(error.value)

    assert main(shlex.split(re.search("`sfl (inspect .*?)`", message)[1])) == 0
    design = pd.read_csv(io.StringIO(capsys.readouterr().out), sep="\t", dtype={"sample": str})
    design["time"] = design["time"].fillna(pd.Series(design.index + 100.0))
    design["unit"] = design["unit"].bfill()
    design.to_csv(edited := path.with_name("design.tsv"), sep="\t", index=False)
    data = read_timecourse(path, samples=edited, course="each")
    kept = design[design["left_out"].isna()].set_index("sample")
    assert data.var["time"].to_dict() == kept["time"].to_dict()

    for value in re.findall(r"to (\S+) to (?:keep|pool|read)", message):
        assert read_timecourse(path, samples=samples, course=shlex.split(value)[0]).n_vars > 1
    for heading in re.findall(r"--time-column\) to (\S+)", message):
        assert read_timecourse(path, samples=samples, time_column=heading, course=course).n_vars > 1
    if "--times" in message:
        times = list(range(len(design)))
        assert [t for _, t in layout(read_timecourse(path, times=times, course="each"))] == times


@pytest.mark.parametrize(
    ("names", "heading", "times", "warned"),
    [
        ("0h|6h|24h|48h", "minutes", "0 360 1440 2880", False),
        ("0h|6h|24h|48h", "timepoint", "0 0.25 1 2", False),
        ("ZT18_a|ZT22_a|ZT2_a|ZT18_b", "hours", "0 4 8 24", False),
        ("D1_a|D2_a|D1_b|D2_b", "hours", "0 0 4 4", False),
        ("0h|6h|24h|48h", "time", "0 24 6 48", True),
    ],
)
def test_names_may_differ_from_a_sheet_in_unit_or_start(read, names, heading, times, warned):
    rows = zip(["sample", *names.split("|")], [heading, *times.split()], strict=True)
    data = read(table(names), samples="\n".join(map(",".join, rows)), course="*")
    assert [time for _, time in layout(data)] == [*map(float, times.split())]
    assert ("not by their names" in "".join(data.uns["warnings"])) == warned


def test_a_sheet_still_matches_after_a_spreadsheet_drops_leading_zeros(read):
    data = read(table("0800|0830|1000"), samples="sample,time\n1000,10\n800,8\n830,8.5\n")
    assert data.var["time"].to_dict() == {"0800": 8, "0830": 8.5, "1000": 10}


def test_the_guess_is_blank_where_there_is_none(write, capsys):
    assert main(["inspect", str(write(table("WT_0h|WT_0_5h|WT_1h"))), "--design"]) == 0
    shown = capsys.readouterr()
    assert shown.out.splitlines() == [
        "sample\tcourse\ttime\tunit\treplicate\tleft_out\tsource",
        "WT_0h\tWT\t0\th\t1\t\tthe headers",
        "WT_0_5h\tWT\t\th\t\t\t",
        "WT_1h\tWT\t1\th\t1\t\tthe headers",
    ]
    assert "'WT_0_5h'" in shown.err


def test_inspect_shows_every_course_and_takes_the_flags_that_it_advises(write, capsys):
    rows = [f"g{g},{c},{t + g / 10},{t}\n" for g in range(4) for c in "xy" for t in (0, 4, 8)]
    path = str(write("gene,strain,time,value\n" + "".join(rows)))
    assert main(["inspect", path]) == 2
    assert "--max-missing" in capsys.readouterr().err
    assert main(["inspect", path, "--max-missing", "0.9"]) == 0
    assert re.findall("Samples of (.): 12", capsys.readouterr().out) == ["x", "y"]


def test_samples_in_rows_are_found_by_the_sheet_or_asked_about(read):
    rows = ",g1,g2,g3\na,1,2,0\nb,3,4,0\nc,5,6,1\n"
    assert read(rows, samples=sheet(time="0 4 8")).X[:2].tolist() == [[1, 3, 5], [2, 4, 6]]
    rows = "id,g1,g2\n1,1,2\n3,3,4\n5,5,6\n"
    with pytest.raises(InputError, match=r"--orientation\) to samples_by_genes"):
        read(rows)
    assert list(read(rows, orientation="samples_by_genes").var["time"]) == [1, 3, 5]


def numbered(pairs):
    """A design without its courses' names."""
    return list(
        zip(pd.factorize(pd.Series([c for c, _ in pairs]))[0], [t for _, t in pairs], strict=True)
    )


def test_spellman_has_four_courses(spellman_dir):
    data = read_timecourse(spellman_dir / "combined.txt", course="each")
    sizes = data.var["course"].value_counts(sort=False).to_dict()
    assert sizes == {"alpha": 18, "cdc15": 24, "cdc28": 17, "elu": 14}
    assert len(data.uns["design"]) == 82
    assert "'cln3-1'" in data.uns["warnings"][-1]


def test_real_sample_sheets(courses_dir):
    for folder in sorted(courses_dir.iterdir()):
        given = pd.read_csv(folder / "samples.tsv", sep="\t", index_col="sample")
        data = read_timecourse(folder / "expression.tsv", samples=given, course="each")
        found = data.var.loc[given.index]
        courses = given.get("condition", [""] * len(given))
        assert numbered(found[["course", "time"]].to_numpy()) == numbered(
            [*zip(courses, given["time"], strict=True)]
        )
        assert data.uns["warnings"] == []


@pytest.mark.parametrize(("times", "unit"), [([0, 4, 8], "h"), ([0, 240, 480], "")])
def test_bare_times_take_the_unit_of_names_that_show_the_same_numbers(times, unit):
    names = ["liver_ZT0", "liver_ZT4", "liver_ZT8"]
    values = pd.DataFrame([[1.5, 2.5, 3.5]], ["g"], names)
    data = read_timecourse(values, samples=pd.DataFrame({"sample": names, "time": times}))
    assert (data.var["time"].tolist(), data.uns["time_unit"]) == (times, unit)
