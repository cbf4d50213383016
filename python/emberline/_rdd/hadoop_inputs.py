"""The methods of a SparkContext that read through one of Hadoop's input formats: text, or sequence files."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from .._context import refuse
from . import sequence_files
from .lineage import first_record
from .paths import list_files
from .sources import read
from .text_files import Split, positioned_lines, splits_of

INPUT_FOLDER = ("mapreduce.input.fileinputformat.inputdir", "mapred.input.dir")


def _lines(split: Split) -> Iterator[tuple[int, str]]:
    return ((position, line.decode(errors="replace")) for position, line in positioned_lines(split))


FORMATS = {
    f"org.apache.hadoop.{package}.{name}": reader
    for package in ("mapred", "mapreduce.lib.input")
    for name, reader in {"TextInputFormat": _lines, "SequenceFileInputFormat": sequence_files.read_pairs}.items()
}


def _in_splits(sc: Any, path: str, fewest: int | None, reader: Callable[[Split], Any]) -> Any:
    def readers() -> list[Any]:
        return [partial(reader, split) for split in splits_of(list_files(path), fewest or sc.defaultMinPartitions)]

    return read(sc, path, readers)


def _checked(rdd: Any) -> Any:
    """Spark reads the first pair at once, and programs rely on that to tell a sequence file from text."""
    __tracebackhide__ = True
    if rdd.getNumPartitions():
        rdd._jrdd.scheduler.run(rdd._jrdd, first_record, [0])
    return rdd


def refuse_options(key_converter: str | None, value_converter: str | None, conf: Mapping[str, str]) -> None:
    if converter := key_converter or value_converter:
        refuse(f"the converter {converter}")
    for key in conf:
        if key.startswith(("mapred", "textinputformat.", "io.")):
            refuse(f"the Hadoop setting {key} for an RDD")


def pickleFile(sc: Any, name: str, minPartitions: int | None = None) -> Any:
    return _in_splits(sc, name, minPartitions, sequence_files.read_pickles)


def sequenceFile(
    sc: Any,
    path: str,
    keyClass: str | None = None,
    valueClass: str | None = None,
    keyConverter: str | None = None,
    valueConverter: str | None = None,
    minSplits: int | None = None,
    batchSize: int = 0,
) -> Any:
    refuse_options(keyConverter, valueConverter, {})
    return _checked(_in_splits(sc, path, minSplits, sequence_files.read_pairs))


def hadoopFile(
    sc: Any,
    path: str,
    inputFormatClass: str,
    keyClass: str,
    valueClass: str,
    keyConverter: str | None = None,
    valueConverter: str | None = None,
    conf: Mapping[str, str] | None = None,
    batchSize: int = 0,
) -> Any:
    refuse_options(keyConverter, valueConverter, conf or {})
    reader = FORMATS.get(inputFormatClass) or refuse(f"the input format {inputFormatClass}")
    return _checked(_in_splits(sc, path, None if ".mapred." in inputFormatClass else 1, reader))


def hadoopRDD(
    sc: Any,
    inputFormatClass: str,
    keyClass: str,
    valueClass: str,
    keyConverter: str | None = None,
    valueConverter: str | None = None,
    conf: Mapping[str, str] | None = None,
    batchSize: int = 0,
) -> Any:
    rest = dict(conf or {})
    paths = [rest.pop(key) for key in INPUT_FOLDER if key in rest]
    if inputFormatClass in FORMATS and not paths:
        raise ValueError(f"conf must have {INPUT_FOLDER[0]}.")
    return hadoopFile(sc, ",".join(paths), inputFormatClass, keyClass, valueClass, keyConverter, valueConverter, rest)


newAPIHadoopFile, newAPIHadoopRDD = hadoopFile, hadoopRDD
