"""The methods of an RDD that write through one of Hadoop's output formats: text, or sequence files."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, BinaryIO

from .._context import refuse
from . import sequence_files
from .hadoop_inputs import refuse_options
from .paths import ending_of
from .saving import save
from .writables import PACKAGE, class_of

OLD_API, NEW_API = "org.apache.hadoop.mapred.", "org.apache.hadoop.mapreduce.lib.output."


def saveAsPickleFile(rdd: Any, path: str, batchSize: int = 10) -> None:
    save(rdd, path, partial(sequence_files.write_pickles, batchSize if batchSize > 0 else 1024))


def saveAsSequenceFile(rdd: Any, path: str, compressionCodecClass: str | None = None) -> None:
    saveAsHadoopFile(rdd, path, f"{OLD_API}SequenceFileOutputFormat", compressionCodecClass=compressionCodecClass)


def saveAsHadoopFile(
    rdd: Any,
    path: str,
    outputFormatClass: str,
    keyClass: str | None = None,
    valueClass: str | None = None,
    keyConverter: str | None = None,
    valueConverter: str | None = None,
    conf: Mapping[str, str] | None = None,
    compressionCodecClass: str | None = None,
) -> None:
    refuse_options(keyConverter, valueConverter, conf or {})
    name = "part-r-{:05}" if outputFormatClass.startswith(NEW_API) else "part-{:05}"
    match outputFormatClass.removeprefix(OLD_API).removeprefix(NEW_API):
        case "TextOutputFormat":
            save(rdd, path, _write_fields, name + ending_of(compressionCodecClass))
        case "SequenceFileOutputFormat" if compressionCodecClass:
            refuse("writing compressed sequence files")
        case "SequenceFileOutputFormat":
            key, value = rdd.first()
            classes = (keyClass or PACKAGE + class_of(key), valueClass or PACKAGE + class_of(value))
            save(rdd, path, partial(sequence_files.write_pairs, classes), name)
        case _:
            refuse(f"the output format {outputFormatClass}")


def _write_fields(file: BinaryIO, pairs: Iterable[tuple[Any, Any]]) -> None:
    for pair in pairs:
        fields = [field for field in pair if field is not None]
        if any(type(field) not in (str, int) for field in fields):
            raise TypeError("Emberline writes only strings and integers with TextOutputFormat. Convert the others.")
        if fields:
            file.write(("\t".join(map(str, fields)) + "\n").encode())


def saveAsHadoopDataset(
    rdd: Any, conf: Mapping[str, str], keyConverter: str | None = None, valueConverter: str | None = None
) -> None:
    rest = dict(conf)
    path = rest.pop("mapreduce.output.fileoutputformat.outputdir", None) or refuse("a Hadoop output that is no folder")
    output_format = rest.pop("mapreduce.job.outputformat.class", None) or rest.pop("mapred.output.format.class")
    key_class, value_class = (rest.pop(f"mapreduce.job.output.{part}.class", None) for part in ("key", "value"))
    saveAsHadoopFile(rdd, path, output_format, key_class, value_class, keyConverter, valueConverter, rest)


METHODS = {
    "saveAsPickleFile": saveAsPickleFile,
    "saveAsSequenceFile": saveAsSequenceFile,
    "saveAsHadoopFile": saveAsHadoopFile,
    "saveAsNewAPIHadoopFile": saveAsHadoopFile,
    "saveAsHadoopDataset": saveAsHadoopDataset,
    "saveAsNewAPIHadoopDataset": saveAsHadoopDataset,
}
