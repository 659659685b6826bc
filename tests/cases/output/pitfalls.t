# Commands that are nearly right.

$ printf 'a\n$5\n$100\n' | awk --table --sort a 1 2>&1
a
rawk: warning: --sort: "$5" in column "a" is not a plain number, so it is sorted as text; use --number-format, or print it as a number
$100
$5
$ printf 'a\n2026-01-02\n10.0.0.1\n09:15\n' | awk --table --sort a 1 2>&1
a
09:15
10.0.0.1
2026-01-02
$ printf 'a,b\n1,1\n2,2\n1,3\n' | awk --table --sort a --sort -b 1; printf 'a,b\n1,1\n1,3\n' | awk --table --sort 'a, -b' 1
a,b
1,3
1,1
2,2
a,b
1,3
1,1
$ printf 'a,b\n1,2\n' | awk --table --sort b '{ print @"a" }' 2>&1 >/dev/null | sed 1q
rawk: command line:1: error: --sort: no column is named "b"; the output's columns are "a" (FILENAME=- FNR=1)
$ printf 'a\n1\n' > f.csv; awk --from csv --to jsonl f.csv 2>&1 | tail -n 1
the program comes before the file; the program 1 prints every row
$ printf '{"items":[{"a":1}]}\n{"items":null}\n' | awk --from json --each items 1 2>&1
{"a":1}
$ (echo t; yes 1700000000001 | head -n 20000) | awk --describe --to csv
column,type,filled,empty,distinct,min,max,mean
t,integer,20000,0,1,1700000000001,1700000000001,1700000000001
