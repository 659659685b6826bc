# A compressed file or an archive that is not being decoded is named for what it is.

# Compressed files without -z
$ seq 1000 | gzip > a.gz; awk 'END { print "read" }' a.gz 2>&1
rawk: warning: "a.gz" is compressed with gzip; -z decompresses it
read
$ printf 'a,b\n1,2\n' | gzip > a.csv.gz; awk --csv -H '{ print @"a" }' a.csv.gz 2>&1
rawk: error: "a.csv.gz" is compressed with gzip; -z decompresses it
[2]

# Formats that rawk does not read are named once each
#case needs python3
$ seq 9 > n; python3 -m zipfile -c n.zip n; awk -z 'END { print "read" }' n.zip 2>&1
rawk: warning: "n.zip" is a zip archive, not text; pipe a member of it through `unzip -p`
read
$ printf '\004\042\115\030x\n' > a; printf 'PAR1\025\004\n' > b; printf 'PK\003\004xl/workbook.xml\n' > c; awk 'BEGIN { getline < "a"; close("a") } END { print NR }' a b c 2>&1
rawk: warning: "a" is compressed with lz4, which rawk does not read; pipe it through `lz4 -dc`
rawk: warning: "b" is a Parquet file, not text; export it as CSV
rawk: warning: "c" is an xlsx workbook, not text; save a sheet of it as CSV
3
$ printf 'PK\003\004\000\000\n' > t.xlsx; awk --csv -H 1 t.xlsx 2>&1
rawk: error: "t.xlsx" is an xlsx workbook, not text; save a sheet of it as CSV
[2]

# Text that starts like a magic number is text
$ for t in 'BZh9 is text' PAR1 'P*M' LZIP ']'; do echo "$t" | awk -z 1 2>&1; done
BZh9 is text
PAR1
P*M
LZIP
]
