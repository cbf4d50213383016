"""Hadoop's paths, files and configuration, as ETL code uses them through `_jvm`."""

import pathlib
from typing import Any

import pytest


@pytest.fixture
def hadoop(spark: Any) -> Any:
    return spark._jvm.org.apache.hadoop.fs


@pytest.fixture
def files(spark: Any, hadoop: Any) -> Any:
    return hadoop.FileSystem.get(spark._jsc.hadoopConfiguration())


@pytest.fixture
def at(hadoop: Any, tmp_path: pathlib.Path) -> Any:
    for name in ("a/x.csv", "a/.x.csv.crc", "a/deep/y.json", "b/z.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("" if name.endswith("crc") else name)
    return lambda name: hadoop.Path(str(tmp_path), name)


def tree(folder: pathlib.Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*") if path.is_file())


@pytest.mark.parametrize(
    ("parts", "text", "uri", "name", "parent"),
    [
        (["/a//b/"], "/a/b", "/a/b", "b", "/a"),
        (["file:///a/b c%"], "file:/a/b c%", "file:///a/b%20c%25", "b c%", "file:/a"),
        (["s3a://bucket/a", "../k=1"], "s3a://bucket/k=1", "s3a://bucket/k=1", "k=1", "s3a://bucket/"),
        (["a", "/b"], "/b", "/b", "b", "/"),
        (["a"], "a", "a", "a", ""),
        (["/"], "/", "/", "", "None"),
    ],
)
def test_paths(hadoop: Any, parts: list[str], text: str, uri: str, name: str, parent: str) -> None:
    path = hadoop.Path(*parts)
    assert (str(path), path.toUri().toString(), path.getName(), str(path.getParent())) == (text, uri, name, parent)


def test_listing(files: Any, at: Any, tmp_path: pathlib.Path) -> None:
    listed = {status.getPath().toUri().toString(): status.isFile() for status in files.listStatus(at("a"))}
    assert listed == {f"{tmp_path.as_uri()}/a/deep": False, f"{tmp_path.as_uri()}/a/x.csv": True}
    found, sizes = files.listFiles(at("a"), True), {}
    while found.hasNext():
        status = found.next()
        sizes[status.getPath().getName()] = status.getLen()
    assert sizes == {"x.csv": 7, "y.json": 13}
    summary = files.getContentSummary(at("a"))
    assert (summary.getLength(), summary.getFileCount(), summary.getDirectoryCount()) == (20, 2, 2)


def test_patterns(files: Any, at: Any) -> None:
    def names(pattern: str) -> list[str]:
        return [status.getPath().getName() for status in files.globStatus(at(pattern))]

    assert (names("*/*.csv"), names("{a,c}/*"), names("a/[^x]*"), names("*.txt")) == (
        ["x.csv", "z.csv"],
        ["deep", "x.csv"],
        ["deep"],
        [],
    )
    assert files.globStatus(at("absent")) is None


@pytest.mark.parametrize(
    ("source", "target", "after"),
    [
        ("b/z.csv", "new/z.txt", ["a/deep/y.json", "a/x.csv", "new/z.txt"]),
        ("b/z.csv", "a", ["a/deep/y.json", "a/x.csv", "a/z.csv"]),
        ("b", "c", ["a/deep/y.json", "a/x.csv", "c/z.csv"]),
        ("b", "a", ["a/b/z.csv", "a/deep/y.json", "a/x.csv"]),
    ],
)
def test_renaming(files: Any, at: Any, tmp_path: pathlib.Path, source: str, target: str, after: list[str]) -> None:
    assert files.rename(at(source), at(target))
    assert tree(tmp_path) == after


def test_renaming_replaces_no_file(files: Any, at: Any, tmp_path: pathlib.Path) -> None:
    assert not files.rename(at("b/z.csv"), at("a/deep/y.json"))
    assert (tmp_path / "a/deep/y.json").read_text() == "a/deep/y.json"


def test_copying_and_deleting(spark: Any, hadoop: Any, files: Any, at: Any, tmp_path: pathlib.Path) -> None:
    files.copyToLocalFile(False, at("b"), at("c"))
    assert hadoop.FileUtil.copy(files, at("b/z.csv"), files, at("d.csv"), True, spark._jsc.hadoopConfiguration())
    with pytest.raises(Exception, match="not empty"):
        files.delete(at("a"), False)
    assert (files.delete(at("a"), True), files.delete(at("a"), True), files.mkdirs(at("e/f"))) == (True, False, True)
    assert tree(tmp_path) == ["c/z.csv", "d.csv"]


def test_reading_what_was_written(spark: Any, files: Any, at: Any) -> None:
    stream = files.create(at("new/notes.txt"))
    stream.write(bytearray("één\r\n", "utf-8"))
    stream.writeBytes("two")
    stream.close()
    java = spark._jvm.java.io
    reader = java.BufferedReader(java.InputStreamReader(files.open(at("new/notes.txt")), "UTF-8"))
    assert [reader.readLine() for _ in range(3)] == ["één", "two", None]
    reader.close()
    with pytest.raises(Exception, match="FileAlreadyExistsException"):
        files.create(at("new/notes.txt"), False)


def test_a_missing_file_is_javas_error(files: Any, at: Any) -> None:
    with pytest.raises(Exception, match=r"java\.io\.FileNotFoundException: File .*absent does not exist") as caught:
        files.listStatus(at("absent"))
    error: Any = caught.value
    assert error.java_exception.getClass().getName() == "java.io.FileNotFoundException"


def test_the_configuration_belongs_to_the_context(spark: Any) -> None:
    spark.sparkContext._jsc.hadoopConfiguration().setInt("team.size", 3)
    shared, copy = spark._jsc.hadoopConfiguration(), spark._jsparkSession.sessionState().newHadoopConf()
    shared.unset("team.size")
    assert (shared.get("team.size"), copy.getInt("team.size", 0), copy.get("fs.defaultFS")) == (None, 3, "file:///")
