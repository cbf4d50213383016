"""The session under the names that it had before Spark 2."""

from typing import Any

from ._context import SparkContext

#: The methods that have moved, by the member of a session that has them now and their name there.
MOVED = {
    "setConf": ("conf", "set"),
    "getConf": ("conf", "get"),
    "registerFunction": ("udf", "register"),
    "dropTempTable": ("catalog", "dropTempView"),
    "cacheTable": ("catalog", "cacheTable"),
    "uncacheTable": ("catalog", "uncacheTable"),
    "clearCache": ("catalog", "clearCache"),
    "refreshTable": ("catalog", "refreshTable"),
    "createExternalTable": ("catalog", "createTable"),
}


class SQLContext:
    def __init__(self, sparkContext: SparkContext, sparkSession: Any = None) -> None:
        self.sparkSession: Any = sparkSession or sparkContext._spark

    @classmethod
    def getOrCreate(cls, sc: SparkContext) -> "SQLContext":
        return cls(sc)

    def newSession(self) -> "SQLContext":
        return type(self)(self.sparkSession.sparkContext, self.sparkSession.newSession())

    def registerDataFrameAsTable(self, df: Any, tableName: str) -> None:
        df.createOrReplaceTempView(tableName)

    def tables(self, dbName: str | None = None) -> Any:
        return self.sparkSession.sql("SHOW TABLES" + (" IN `" + dbName.replace("`", "``") + "`" if dbName else ""))

    def tableNames(self, dbName: str | None = None) -> list[str]:
        return [row.tableName for row in self.tables(dbName).collect()]

    def __getattr__(self, name: str) -> Any:
        if name in MOVED:
            member, method = MOVED[name]
            return getattr(getattr(self.sparkSession, member), method)
        return getattr(object.__getattribute__(self, "sparkSession"), name)


class HiveContext(SQLContext):
    pass
