"""Code that expects a job to fail catches `Py4JJavaError`, so that is what a failed job raises."""

from dataclasses import dataclass

from py4j.protocol import Py4JJavaError


@dataclass(frozen=True)
class JavaException:
    class_name: str
    message: str

    def getMessage(self) -> str:
        return self.message

    def getCause(self) -> None:
        return None

    def toString(self) -> str:
        return f"{self.class_name}: {self.message}"


class JobError(Py4JJavaError):  # type: ignore[misc]
    def __init__(self, java_exception: JavaException) -> None:
        Exception.__init__(self, java_exception)
        self.java_exception, self.errmsg, self.cause = java_exception, java_exception.message, None

    def __str__(self) -> str:
        return self.java_exception.toString()


def java_error(class_name: str, message: str) -> JobError:
    return JobError(JavaException(class_name, message))


def job_failed(reason: str) -> JobError:
    return java_error("org.apache.spark.SparkException", reason)
