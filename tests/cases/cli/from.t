# --from, and how it combines with the older options.

# Every format has names, and is decompressed
$ printf 'id;name\n7;"Lee; Ada"\n' | gzip | awk --from csv '{ print @"name", @"id" }' 2>&1
Lee; Ada 7
$ echo '{"a":{"b":1}}' | gzip | awk --from jsonl '{ print @"a.b" }' 2>&1
1
$ printf 'a|b\n1| 2\n' | awk --from csv --csv-separator '|' --trim 'END { print NR, NF }' 2>&1
1 2

# Options that agree with it are accepted, and the last --from counts
$ printf 'a,b\n1,2\n' | awk --from csv --table '{ print @"b" }' 2>&1
b
2
$ echo '{"a":1}' | awk --from csv --from jsonl --jsonl '{ print @"a" }' 2>&1
1

# Usage errors
$ awk --from xml 1 2>&1; echo $?
rawk: --from must be csv, tsv, json, jsonl, logfmt, access-log, w3c, parquet, xlsx or auto, not "xml"
rawk --help lists the options
1
$ for options in 'json --table' 'json --csv' 'json -H' 'json --jsonl' 'json --skip-lines 1' 'json --comment #' 'json --posix' 'json --each=' 'jsonl --table' 'jsonl --each a' 'csv --jsonl' 'csv --traditional'; do awk --from $options 1 2>&1 | sed 1q; done
rawk: --from json cannot be used with --table; to write CSV, add --to csv
rawk: --from json cannot be used with --csv; to write CSV, add --to csv
rawk: --from json cannot be used with --header; members have their names without it
rawk: --from json cannot be used with --jsonl
rawk: --from json cannot be used with --skip-lines, because its records are not lines
rawk: --from json cannot be used with --comment, because its records are not lines
rawk: --from json needs `@`, which --posix and --traditional turn off
rawk: --each must be the path of an array, like data.items, not ""
rawk: --from jsonl cannot be used with --table; to write CSV, add --to csv
rawk: --each needs --from json
rawk: --from csv cannot be used with --jsonl
rawk: --from csv needs `@`, which --posix and --traditional turn off
$ awk --each a 1 2>&1 | sed 1q
rawk: --each needs --from json

# Released abbreviations keep their meaning
$ echo '{"a":1}' | awk --json '{ print @"a" }'
1

# A changed row is rebuilt in the format that it was read in, unless the program sets OFS
$ printf 'a;b\n"1";2\n' | awk --from csv '{ @"b" = "x;y"; @"c" = 3; print; print $0, NF; OFS = "-"; $1 = $1; print }'
"1";"x;y";3
"1";"x;y";3 3
1-x;y-3

# --keep-header writes the header in the rows' format
$ printf 'a;b\n1;x y\n' | awk --from csv --keep-header '{ @"c" = 2 } 1'; printf 'a\tb\n1\tx y\n' | awk --from tsv --keep-header '{ delete @"a"; @"c" = 2 } 1' | tr '\t' '|'; awk --from logfmt --keep-header 1 2>&1 | sed 1q
a;b;c
1;x y;2
b|c
x y|2
rawk: --from logfmt has no header to keep; to write a table, use --to

# After -f, a script that looks at its arguments gets the options that rawk 0.2 passed to it
$ echo 'BEGIN { print ARGV[1], ARGV[2] }' > own.awk; echo '{ print n = $1 }' > plain.awk; awk -f own.awk --limit 5; awk -f own.awk --to=x y; echo 7 | awk -f plain.awk --to jsonl; awk --to csv -f own.awk a b
--limit 5
--to=x y
{"n":7}
ARGV,ARGV_2
a,b
