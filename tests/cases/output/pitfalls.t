# Commands that are nearly right.

$ printf 'a\n$5\n$100\n' | awk --table --sort a 1 2>&1
$ printf 'a\n2026-01-02\n10.0.0.1\n09:15\n' | awk --table --sort a 1 2>&1
$ printf 'a,b\n1,1\n2,2\n1,3\n' | awk --table --sort a --sort -b 1; printf 'a,b\n1,1\n1,3\n' | awk --table --sort 'a, -b' 1
$ printf 'a,b\n1,2\n' | awk --table --sort b '{ print @"a" }' 2>&1 | sed 1q
$ printf 'a\n1\n' > f.csv; awk --from csv --to jsonl f.csv 2>&1 | tail -n 1
$ printf '{"items":[{"a":1}]}\n{"items":null}\n' | awk --from json --each items 1 2>&1
$ (echo t; yes 1700000000001 | head -n 20000) | awk --describe --to csv
