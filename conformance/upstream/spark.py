"""Serves a real Spark on loopback until it is interrupted.

With `--delta` it has Delta, Avro and PostgreSQL, and with `--iceberg` Iceberg.
"""

import os
import subprocess
import sys
import tempfile

from servers import command

PORT = 15004 if "--iceberg" in sys.argv else 15003

if __name__ == "__main__":
    print(f"Spark is starting at sc://127.0.0.1:{PORT}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        env = {**os.environ, "PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
        name = next((f"spark-{extra}" for extra in ("delta", "iceberg") if f"--{extra}" in sys.argv), "spark")
        sys.exit(subprocess.call(command(name, PORT), cwd=folder, env=env))
