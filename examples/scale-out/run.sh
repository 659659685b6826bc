#!/bin/bash
# Runs map.awk and reduce.awk under GNU parallel and under Spark in local mode, and checks both against one rawk.
# Needs rawk on PATH, GNU parallel, Java 17 and pyspark:
#     apt-get install parallel default-jre-headless && pip install pyspark
set -euo pipefail
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

rawk 'BEGIN {
    split("200 200 200 302 404 500", status)
    for (i = 0; i < 1000000; i++) print "192.0.2." i % 256, "GET", "/" i, status[1 + int(rand() * 6)], int(rand() * 9999)
}' > "$work/log"

rawk -f map.awk "$work/log" | sort > "$work/single"
parallel --pipepart -a "$work/log" --block 4M rawk -j1 -f map.awk | rawk -f reduce.awk | sort > "$work/parallel"
PYSPARK_SUBMIT_ARGS="--master local[2] --conf spark.ui.enabled=false pyspark-shell" SPARK_LOCAL_IP=127.0.0.1 \
    python3 spark_job.py "$work/log" | sort > "$work/spark"

cat "$work/single"
for runner in parallel spark; do
    diff "$work/single" "$work/$runner"
    echo "$runner agrees with a single rawk"
done
