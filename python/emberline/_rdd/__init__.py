"""RDDs with no JVM.

PySpark's own `RDD` class builds nearly every operation on a few primitives of a Java RDD of opaque records. `lineage`,
`narrow` and `shuffle` supply those primitives, `scheduler` runs their tasks in worker processes, and `patches` connects
them to PySpark. Workers import this package too, so it loads nothing by itself.
"""
