"""Times and courses, from headers, sample sheets and options."""

import pytest

from sfl import InputError


def table(names):
    """Each value is its column's position, so that the order can be checked."""
    names = names.split("|")
    cells = "\t".join(map(str, range(len(names))))
    return "\t".join(["gene", *names]) + f"\na\t{cells}\nb\t{cells}\n"


@pytest.mark.parametrize(
    ("names", "times", "unit"),
    [
        ("X10|X0|X.10", [10, 0, -10], ""),
        ("X.5|X0|X5|X10", [-5, 0, 5, 10], ""),
        ("T.0|T.5|T.10", [0, 5, 10], ""),
        ("t0000|t0015|t0030|t0120", [0, 15, 30, 120], ""),
        ("WT_1_0h_rep1|WT_2_0h_rep2|WT_1_2h_rep1|WT_2_2h_rep2", [0, 0, 2, 2], "h"),
        ("WT_1_0h_techrep1|WT_1_0h_techrep2|WT_2_0h_techrep1|WT_1_2h_techrep1", [0, 0, 0, 2], "h"),
        ("t-10|t0|t10", [-10, 0, 10], ""),
        ("T-0|T-10|T-20", [0, 10, 20], ""),
        ("2|2|6|6", [2, 2, 6, 6], ""),
        ("0|0.1|0.2|0.5|1", [0, 0.1, 0.2, 0.5, 1], ""),
        ("0,5|1|1,5", [0.5, 1, 1.5], ""),
        ("CT18|CT19|CT20", [18, 19, 20], "h"),
        ("ZT04_rep2|ZT04_rep1|ZT08_rep1|ZT00_rep1", [4, 4, 8, 0], "h"),
        ("0.5h|90 min|2 hours|0", [30, 90, 120, 0], "min"),
        ("0h|0p5h|1h30|10m", [0, 30, 90, 10], "min"),
        ("6hpf|24hpf|2dpf", [6, 24, 48], "h"),
        ("Day 1|day_3|Week 2", [1, 3, 14], "d"),
        ("0_1|0_2|4_1|4_2|8_1", [0, 0, 4, 4, 8], ""),
        ("ZT2a|ZT2b|ZT6a|ZT10a", [2, 2, 6, 10], "h"),
        ("0hR1|0hR2|2hR1|4hR1", [0, 0, 2, 4], "h"),
        ("S1_0h|S2_0h|S3_2h|S4_4h", [0, 0, 2, 4], "h"),
        ("T47D_8wk_0h|T47D_8wk_2h|T47D_8wk_6h", [0, 2, 6], "h"),
        ("MCF7.0h|MCF7.2h|MCF7.24h", [0, 2, 24], "h"),
        ("WT.0h|WT.0.5h|WT.2h", [0, 0.5, 2], "h"),
        ("WT_0h|WT_.5h|WT_2h", [0, 0.5, 2], "h"),
        ("rep1.0h|rep1.2h|rep2.4h", [0, 2, 4], "h"),
        ("mouse_0h|mouse_0.5h|mouse_4h", [0, 0.5, 4], "h"),
        ("0:00|0:30|1:15", [0, 0.5, 1.25], ""),
        (
            "heat, 5 min, biological rep 1|heat, 9 min, biological rep 2|heat, 1 h",
            [5, 9, 60],
            "min",
        ),
    ],
)
def test_headers(read, names, times, unit):
    data = read(table(names))
    assert list(data.var["time"]) == sorted(times)
    assert list(data.X[0]) == sorted(range(len(times)), key=times.__getitem__)
    assert (data.uns["time_unit"], data.uns["warnings"]) == (unit, [])
    assert data.var_names.is_unique


@pytest.mark.parametrize(
    ("names", "times", "words"),
    [
        ("X2|X2.1|X6|X6.1", [2, 2, 6, 6], "read as a replicate"),
        ("X0.5|X0.5.1|X1|X1.1|X2|X2.1", [0.5, 0.5, 1, 1, 2, 2], "read as a replicate"),
        ("0|0.1|1|10", [0, 0.1, 1, 10], "read as a time"),
        ("cdc15_10|cdc15_30|cdc15_50", [10, 30, 50], "were taken as times"),
        ("T1|T2|T3", [1, 2, 3], "evenly spaced"),
        ("ZT18|ZT22|ZT2", [2, 18, 22], "next day"),
    ],
)
def test_doubtful_headers_are_reported(read, names, times, words):
    data = read(table(names))
    assert list(data.var["time"]) == times
    assert words in "".join(data.uns["warnings"])


@pytest.mark.parametrize(
    "names",
    [
        "Sample1|Sample2|Sample4",
        "V1|V2|V3",
        "GSM101|GSM105|GSM110",
        "WT1|WT2|WT3|KO1|KO2|KO3",
        "A1|A2|A3|D1|D2|D3",
        "2024-01-30|2024-02-03|2024-02-09",
        "0-2h|2-4h|4-8h",
        "0|15|30|1h",
        "WT.1.0h|WT.1.2h|WT.2.0h|WT.2.2h",
        "5|5|5",
        "0h|1/2h|3h|6h",
        "control|2h|4h|8h",
        "0h|05h|1h|2h",
        "0h|1h|1_5h|2h",
    ],
)
def test_names_that_hold_no_clear_times_are_refused(read, names):
    with pytest.raises(InputError, match="--times"):
        read(table(names))


COURSES = table("WT_liver_0h|WT_liver_2h|WT_liver_4h|KO_liver_0h|KO_liver_2h|KO_liver_4h")


@pytest.mark.parametrize(
    ("course", "columns"),
    [
        ("KO_liver", [3, 4, 5]),
        ("ko", [3, 4, 5]),
        ("WT*", [0, 1, 2]),
        ("*", [0, 3, 1, 4, 2, 5]),
        (["KO_liver_4h", "WT_liver_0h"], [0, 5]),
        ("KO_liver_4h, WT_liver_0h", [0, 5]),
    ],
)
def test_choosing_a_course(read, course, columns):
    assert list(read(COURSES, course=course).X[0]) == columns


@pytest.mark.parametrize("course", [None, "liver", "heart", "x*"])
def test_the_courses_are_listed(read, course):
    with pytest.raises(InputError, match=r"WT_liver \(3 samples\), KO_liver \(3 samples\)"):
        read(COURSES, course=course)


@pytest.mark.parametrize(
    "options",
    [
        {"times": ["2 h", "30 min", 0]},
        {"times": "2h,30min,0"},
        {"times": {"a": "2 h", "c": 0, "b": "30 min"}},
        {"times": [0, "2h", "30min"], "course": ["c", "a", "b"]},
        {"samples": "sample,time\nc,0\na,2 h\nb,30 min\n"},
        {"samples": "My study\n\nRIN;Time (min);Library\n9,1;0;C\n8;120,0;A\n7;30;B\n"},
        {"samples": "time\tunit\na\t2\th\nb\t30\tmin\nc\t0\th\n"},
        {"samples": "id,when\na,2h\nb,30min\nc,0\n", "time_column": "when"},
    ],
)
def test_times_from_elsewhere(read, options):
    data = read(table("a|b|c"), **options)
    assert data.var["time"].to_dict() == {"c": 0, "b": 30, "a": 120}
    assert (list(data.X[0]), data.uns["time_unit"], data.uns["warnings"]) == ([2, 1, 0], "min", [])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"times": [0, 1]}, "2 times for 3 columns"),
        ({"times": [0, 1, "soon"]}, "'c' from 'soon'"),
        ({"times": [0, 1, float("inf")]}, "no time can be read"),
        ({"times": [0, 1, 2], "samples": "sample,time\n"}, "not both"),
        ({"samples": "sample,when\na,0\n"}, "no column 'time'"),
        ({"samples": "sample,time\nx,0\ny,1\n"}, "none of its samples"),
        ({"samples": "sample,time\na,0\na,1\nb,2\n"}, "'a' is listed 2 times"),
        ({"samples": "sample,time\na,0\nb,#DIV/0!\nc,2\n"}, "'b' from '#DIV/0!'"),
        ({"samples": "sample,time\na,0\nb,2-4 h\nc,8 h\n"}, "'b' from '2-4 h'"),
    ],
)
def test_faulty_times(read, options, words):
    with pytest.raises(InputError, match=words):
        read(table("a|b|c"), **options)


def test_a_sheet_and_a_table_that_differ_are_reported(read):
    data = read(table("bam/a.bam|bam/b.bam|bam/c.bam"), samples="sample,time\na,0\nb,1\nz,2\n")
    absent, unlisted = data.uns["warnings"]
    assert ("'z'" in absent, "'bam/c.bam'" in unlisted, data.n_vars) == (True, True, 2)


def test_a_sheet_with_conditions_holds_courses(read):
    sheet = "sample,time,Condition\na,0,dry\nb,1,dry\nc,2,dry\nd,0,wet\ne,1,Wet\nf,2,wet\n"
    with pytest.raises(InputError, match="2 courses: dry"):
        read(table("a|b|c|d|e|f"), samples=sheet)
    assert list(read(table("a|b|c|d|e|f"), samples=sheet, course="wet").X[0]) == [3, 4, 5]


def test_a_second_column_of_times_is_a_question(read):
    with pytest.raises(InputError, match="'day' varies too"):
        read(table("a|b|c|d"), samples="sample,day,ZT\na,1,0\nb,1,12\nc,2,0\nd,2,12\n")


def test_an_untreated_start_belongs_to_the_course(read):
    sheet = "sample,time,treatment\na,0,none\nb,1,LPS\nc,2,LPS\nd,4,LPS\n"
    assert read(table("a|b|c|d"), samples=sheet).n_vars == 4


def test_a_sheet_does_not_pool_named_courses_in_silence(read):
    rows = [f"{strain}_liver_{time}h,{time}\n" for strain in ("WT", "KO") for time in (0, 2, 4)]
    sheet = "sample,time\n" + "".join(rows)
    with pytest.raises(InputError, match="2 courses"):
        read(COURSES, samples=sheet)
    assert list(read(COURSES, samples=sheet, course="KO").X[0]) == [3, 4, 5]
