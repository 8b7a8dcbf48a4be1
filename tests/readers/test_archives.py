import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from guilt import InputError
from guilt.readers.text import read_text
from tests.readers.damage import damaged

TEXT = b"1 2\n2 3\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


PACKERS = {
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"README.txt": b"?", "__MACOSX/._a": b"?", "d/a.txt": data}),
    "tar.bz2": lambda data: bz2.compress(tarred({"k/meta.k": b"?", "k/out.k": data})),
    "gzip in zip": lambda data: zipped({"a.gz": gzip.compress(data, mtime=0)}),
}


def read(content, path="packed"):
    Path("packed").write_bytes(content)
    return read_text(Path(path), "topology", None, limit=1 << 20).text


@pytest.mark.parametrize("kind", PACKERS)
def test_what_comes_out_is_read_up_to_a_limit(kind):
    assert read(PACKERS[kind](TEXT)) == TEXT.decode()
    with pytest.raises(InputError, match="more than the limit of 1 MiB"):
        read(PACKERS[kind](TEXT * 200_000))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_several_candidates_are_named_and_a_path_chooses_one(pack):
    content = pack({"edges.csv": TEXT, "nodes.csv": b"1"})
    with pytest.raises(InputError, match=r"edges.csv, nodes.csv.*path=packed/edges.csv"):
        read(content)
    assert read(content, "packed/edges.csv") == TEXT.decode()


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_a_text_is_passed_over_only_if_it_describes_the_graph_beside_it(pack):
    assert read(pack({"d/a.txt": b"The file a.gml holds", "d/a.gml": TEXT})) == TEXT.decode()
    with pytest.raises(InputError, match="Name one"):
        read(pack({"a.txt": TEXT, "a.gml": TEXT}))


def test_a_spreadsheet_is_named_as_one():
    with pytest.raises(InputError, match="spreadsheet"):
        read(zipped({"[Content_Types].xml": b"", "xl/workbook.xml": b""}))


@given(st.sampled_from([pack(TEXT) for pack in PACKERS.values()]).flatmap(damaged))
def test_a_damaged_archive_gives_text_or_a_message(content):
    try:
        assert "\0" not in read(content)
    except InputError as error:
        assert "packed" in str(error)
