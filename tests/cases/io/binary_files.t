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
rawk: warning: "b" is a Parquet file, not text; --from parquet reads it
rawk: warning: "c" is an xlsx workbook, not text; --from xlsx reads it
3
$ printf 'PK\003\004\000\000\n' > t.xlsx; awk --csv -H 1 t.xlsx 2>&1
rawk: error: "t.xlsx" is an xlsx workbook, not text; --from xlsx reads it
[2]

# A tar archive, in GNU's format and in POSIX's, compressed or not
$ printf 'a 1\n' > x; tar czf l.tgz x; tar --format=posix -cf p.tar x; awk -z 'END { print "read" }' l.tgz p.tar 2>&1
rawk: warning: "l.tgz" is a tar archive, not text; pipe its members through `tar -xOf`
rawk: warning: "p.tar" is a tar archive, not text; pipe its members through `tar -xOf`
read
$ printf 'a\n1\n' > x; tar czf l.tgz x; awk --table 1 l.tgz 2>&1
rawk: error: "l.tgz" is a tar archive, not text; pipe its members through `tar -xOf`
[2]

# Text that starts like a magic number is text
$ for t in 'BZh9 is text' PAR1 'P*M' LZIP ']'; do echo "$t" | awk -z 1 2>&1; done
BZh9 is text
PAR1
P*M
LZIP
]
