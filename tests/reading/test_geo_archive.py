import gzip
import hashlib
import json
from collections import defaultdict

import pytest

from sfl import InputError, read_timecourse
from sfl._files import transfer

HEAD = (
    '!Series_title\t"A course"\n!Series_platform_id\t"GPL96"\n!Series_platform_id\t"GPL7"\n'
    '!Sample_title\t"0 h"\t"2 h"\t"4 h"\n!Sample_geo_accession\t"GSM1"\t"GSM2"\t"GSM3"\n'
    '!Sample_platform_id\t"GPL96"\t"GPL96"\t"GPL96"\n'
    '!series_matrix_table_begin\n"ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"\n'
)
VALUES = '"1_at"\t1\t2\t3\n"2_at"\t4\t5\t6\n"3_at"\t7\t8\t9\n'
END = "!series_matrix_table_end\n"
DATASET = (
    "^DATABASE = Geo\n^DATASET = GDS12\n!dataset_platform = GPL96\n"
    "!dataset_platform_organism = Mus musculus\n"
    + "".join(
        f"^SUBSET = GDS12_{i}\n!subset_description = {2 * i - 2} h\n"
        f"!subset_sample_id = GSM{i}\n!subset_type = time\n"
        for i in (1, 2, 3)
    )
    + "!dataset_table_begin\nID_REF\tIDENTIFIER\tGSM1\tGSM2\tGSM3\n"
    "1_at\tOld1\t1\t2\t3\n2_at\tOld1\t4\t5\t6\n3_at\tDbp\t7\t8\t9\n!dataset_table_end\n"
)
TABLE = "!platform_table_begin\nID\tGene symbol\n1_at\tPer1\n2_at\tPer1\n3_at\tDbp\n"
TABLE += "!platform_table_end\n"
SERIES = "/series/GSE12nnn/GSE12345/matrix/"
MATRIX = SERIES + "GSE12345_series_matrix.txt.gz"
ANNOT = "/platforms/GPLnnn/GPL96/annot/GPL96.annot.gz"
FAMILY = "/platforms/GPLnnn/GPL96/soft/GPL96_family.soft.gz"


def packed(text):
    return gzip.compress(text.encode(), mtime=0)


@pytest.fixture
def archive(server, monkeypatch):
    """The files of a loopback copy of GEO, by path. A number is a status instead."""
    files = {
        MATRIX: packed(HEAD + VALUES + END),
        "/datasets/GDSnnn/GDS12/soft/GDS12.soft.gz": packed(DATASET),
        ANNOT: packed("^Annotation\n" + TABLE),
    }

    def answer(handler):
        found = files.get(handler.path, 404)
        handler.reply(**{"body" if isinstance(found, bytes) else "status": found})

    server.answers = defaultdict(lambda: [answer])
    monkeypatch.setenv("SFL_GEO_URL", server.url + "/")
    monkeypatch.setattr(transfer, "sleep", lambda _: None)
    return files


def read(accession, **options):
    data = read_timecourse(accession, {"early": ["PER1"]}, **options)
    assert list(data.var["time"]) == [0, 2, 4]
    assert list(data.obs["gene"]) == ["Per1", "Per1", "Dbp"]
    assert list(data.obs["label"].notna()) == [True, True, False]
    return data


@pytest.mark.parametrize("accession", ["GSE12345", "gse12345", "GDS12"])
def test_values_and_annotation_are_fetched_once_and_hashed(archive, server, monkeypatch, accession):
    hashes = json.loads(read(accession).uns["inputs"])
    assert set(hashes.values()) == {
        hashlib.sha256(archive[path]).hexdigest() for path in server.requests
    }
    read(accession)
    monkeypatch.setenv("SFL_OFFLINE", "1")
    read(accession)
    assert len(server.requests) == 2


def test_without_ncbis_annotation_only_the_table_of_the_family_file_is_kept(archive, tmp_path):
    del archive[ANNOT]
    archive[FAMILY] = packed("^PLATFORM = GPL96\n" + TABLE + "^SAMPLE = GSM1\n" * 50_000)
    read("GSE12345")
    assert (tmp_path / "cache/geo/GPL96_table.soft").read_text().endswith(TABLE)


@pytest.mark.parametrize(
    "family",
    [404, packed("^PLATFORM = GPL96\n^SAMPLE = GSM1\n"), packed("^PLATFORM = GPL96\n")],
    ids=["no file", "only samples", "nothing more"],
)
def test_a_platform_without_annotation_is_a_warning(archive, family):
    archive.update({ANNOT: 404, FAMILY: family})
    data = read_timecourse("GSE12345", {"1_at": "early"})
    assert "No annotation of the platform GPL96" in data.uns["warnings"][0]


def test_an_annotation_may_be_an_accession_or_replace_the_platforms(archive, server, write):
    read("GSE12345", annotation=write("1_at,Per1\n2_at,Per1\n3_at,Dbp\n", "probes.csv"))
    assert server.requests == [MATRIX]
    read(write(HEAD + VALUES + END), annotation="GPL96")


def test_several_platforms_are_offered_by_accessions_that_work(archive):
    names = [f"GSE12345-{platform}_series_matrix.txt.gz" for platform in ("GPL7", "GPL96")]
    archive[SERIES] = "".join(f'<a href="{name}">{name}</a>\n' for name in names).encode()
    archive[SERIES + names[1]] = archive.pop(MATRIX)
    for accession in ("GSE12345", "GSE12345-GPL8"):
        with pytest.raises(InputError, match="give 'GSE12345-GPL7', 'GSE12345-GPL96'"):
            read(accession)
    read("GSE12345-GPL96")


@pytest.mark.parametrize(
    ("accession", "changes", "words"),
    [
        ("GSE999", {}, "GSE999: was not found.*/series/GSEnnn/GSE999/.*Check the accession"),
        ("GDS1000", {}, "GDS1000: was not found.*/datasets/GDS1nnn/"),
        ("GPL96", {}, "is a platform"),
        ("GSE12345", {MATRIX: packed(HEAD + END)}, "sequencing.*/GSE12345/suppl/"),
        ("GSE12345", {MATRIX: 503}, "answered 503.*Try again later"),
        ("GSE12345", {ANNOT: 503}, "GPL96: could not be fetched.*without annotation"),
    ],
)
def test_what_cannot_be_had(archive, accession, changes, words):
    archive.update(changes)
    with pytest.raises(InputError, match=words):
        read(accession)


@pytest.mark.parametrize("fault", ["web page", "cut off"])
def test_a_bad_download_is_not_kept(archive, fault):
    good = archive[MATRIX]
    archive[MATRIX] = b"<!DOCTYPE html><p>Sign in" if fault == "web page" else good[:-9]
    with pytest.raises(InputError, match=fault):
        read("GSE12345")
    archive[MATRIX] = gzip.compress(good)  # Packed again for the transfer.
    read("GSE12345")


def without_length(body):
    def answer(handler):
        handler.send_response(200)
        handler.end_headers()
        handler.wfile.write(body)

    return answer


@pytest.mark.parametrize("share", [0, 0.01, 0.3, 0.6, 0.8])
@pytest.mark.parametrize("file", ["matrix", "unpacked matrix", "annotation", "family", "index"])
def test_a_cut_off_file_of_no_declared_length_is_tried_again(archive, server, file, share):
    path = {"annotation": ANNOT, "family": FAMILY, "index": SERIES}.get(file, MATRIX)
    if file == "family":
        archive.update({ANNOT: 404, FAMILY: packed("^PLATFORM = GPL96\n" + TABLE)})
    elif file == "index":
        name = "GSE12345-GPL96_series_matrix.txt.gz"
        archive[SERIES] = f'<!DOCTYPE html><html><a href="{name}">{name}</a></html>'.encode()
        archive[SERIES + name] = archive.pop(MATRIX)
    elif file == "unpacked matrix":
        archive[MATRIX] = gzip.decompress(archive[MATRIX])
    whole = archive[path]
    cut = without_length(whole[: int(share * len(whole))])

    server.answers[path] = [cut]
    with pytest.raises(InputError, match="could not be fetched from GEO: the transfer was cut off"):
        read("GSE12345")
    assert server.requests.count(path) == 3
    server.answers[path] = [cut, without_length(whole)]
    read("GSE12345")


def test_a_family_file_may_be_packed_in_parts(archive):
    archive.update({ANNOT: 404, FAMILY: packed("^PLATFORM = GPL96\n") + packed(TABLE)})
    read("GSE12345")


def test_offline_the_files_can_be_brought_by_hand(archive, server, write, tmp_path, monkeypatch):
    monkeypatch.setenv("SFL_OFFLINE", "1")
    with pytest.raises(InputError, match=f"SFL_OFFLINE.*{MATRIX}.*SFL_DATA_DIR"):
        read("GSE12345")
    for path in (MATRIX, ANNOT):
        write(archive[path], path.rpartition("/")[2])
    monkeypatch.setenv("SFL_DATA_DIR", str(tmp_path))
    read("GSE12345")
    assert not server.requests


def test_a_hash_pins_the_values(archive):
    read("GSE12345", sha256=hashlib.sha256(archive[MATRIX]).hexdigest())
    with pytest.raises(InputError, match="its SHA-256 is"):
        read("GSE12345", sha256="0" * 64)


def test_a_file_named_like_an_accession_comes_first(archive, server, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("gene,0h,1h,2h\na,1,2,3\n", "GSE12345")
    assert list(read_timecourse("GSE12345").obs_names) == ["a"]
    assert not server.requests
