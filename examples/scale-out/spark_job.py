"""Runs map.awk and reduce.awk under Spark: spark_job.py LOG. rawk and both programs must be on every worker."""
import pathlib
import shlex
import shutil
import sys

from pyspark import SparkContext


def rawk(program):
    # Spark runs one task a core, and starts a command with an empty environment, so without a PATH.
    return shlex.join([shutil.which("rawk"), "-j1", "-f", str(pathlib.Path(__file__).resolve().with_name(program))])


with SparkContext(appName="rawk") as spark:
    partial = spark.textFile(sys.argv[1], minPartitions=4).pipe(rawk("map.awk"), checkCode=True)
    by_status = partial.keyBy(lambda line: line.split()[0]).partitionBy(2).values()
    print(*by_status.pipe(rawk("reduce.awk"), checkCode=True).collect(), sep="\n")
