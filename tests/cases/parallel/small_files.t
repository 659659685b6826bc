# A worker opens a small file just as the main VM does. Each result is that of one thread.
#file skips threads: the cases choose their own threads and chunks

# FILENAME compares as a number if it looks like one, unless the program put a string in ARGV
$ for i in $(seq 12); do echo x > $i; done; RAWK_CHUNK_SIZE=1 awk -j2 'FILENAME > 9 { n++ } END { print n + 0 }' $(seq 12)
3
$ for i in $(seq 12); do echo x > $i; done; RAWK_CHUNK_SIZE=1 awk -j2 'BEGIN { for (i = 1; i <= 12; i++) ARGV[ARGC++] = i "" } FILENAME > 5 { n++ } END { print n + 0 }'
4

# FILENAME, FNR, NR and ARGIND follow the files, across empty ones and to the last
$ seq 2 > a; : > b; echo 3 > c; printf 4 > d; seq 5 6 > e; : > f; RAWK_CHUNK_SIZE=1 awk -j2 '{ print FILENAME, ARGIND, FNR, NR } END { print FILENAME, ARGIND, FNR, NR, $0 }' a b c d e f
a 1 1 1
a 1 2 2
c 3 1 3
d 4 1 4
e 5 1 5
e 5 2 6
f 6 0 6 6

# Compressed files, among plain ones
$ for i in 1 2 3 4 5 6; do seq $i | gzip > f$i; done; seq 3 > f3; RAWK_CHUNK_SIZE=1 awk -j2 -z '{ s[FILENAME] += $1 } END { for (i = 1; i <= 6; i++) printf "%s ", s["f" i]; print NR }' f?
1 3 6 10 15 21 21

# A compressed file that expands beyond what a worker buffers
$ for i in 1 2 3 5 6; do echo $i > f$i; done; yes "$(printf '%0999d' 1)" | head -n 9000 | gzip -1 > f4; RAWK_CHUNK_SIZE=100000 awk -j2 -z '{ s += $1 } END { print NR, s }' f?
9005 9017

# A damaged file, and one that needs -z
$ for i in 1 2 3 4 5 6; do echo $i | gzip > f$i; done; echo junk >> f4; RAWK_CHUNK_SIZE=1 awk -j2 -z 1 f? 2>&1
1
2
3
4
rawk: error: cannot read "f4": other bytes follow the gzip data
[2]
$ for i in 1 2 3 4 5 6; do echo $i > f$i; done; echo 4 | gzip > f4; RAWK_CHUNK_SIZE=1 awk -j2 '/^[1-6]$/ { n++ } END { print n }' f? 2>&1
rawk: warning: "f4" is compressed with gzip; -z decompresses it
5

# Each file is decoded by its own byte order mark, or else by --encoding
$ for i in 1 4 5; do printf 'caf\351\n' > f$i; done; printf '\357\273\277für\n' > f2; echo Москва | iconv -f UTF-8 -t UTF-16 > f3; cp f3 f6; RAWK_CHUNK_SIZE=1 awk -j2 --encoding windows-1252 '{ print $0, length }' f?
café 4
für 3
Москва 6
café 4
café 4
Москва 6
$ for i in 1 2 3 4 5 6; do echo $i > f$i; done; printf '\377\n' >> f4; RAWK_CHUNK_SIZE=1 awk -j2 --encoding utf-8 1 f? 2>&1
1
2
3
4
rawk: error: cannot read "f4": the bytes at offset 2 are not valid UTF-8
[2]

# Each file has its own header, separator, line ends, skipped lines and comments
$ printf 'title\na,b\n1,2\n' > f1; cp f1 f2; printf 'title\r\nb;a\r\n# note\r\n4;3\r\n' > f3; printf 'title\n# note\nc\ta\tb\nx\t5\t6\n' > f4; printf 'title\na,b\n' > f5; printf 'title\nsep=|\nB|A\n8|7' > f6; RAWK_CHUNK_SIZE=1 awk -j2 --csv -H --skip-lines 1 --comment '#' '{ print FILENAME, @"a", @"b", FIELDS[1] } END { print FIELDS[1] }' f?
f1 1 2 a
f2 1 2 a
f3 3 4 b
f4 5 6 c
f6 7 8 B
B

# Each file whose header differs from the one that was written gets a warning
$ printf 'a,b\n1,2\n' > f; for i in 1 2 3 4; do printf 'c,a\n3,4\n' > g$i; done; RAWK_CHUNK_SIZE=1 awk -j2 --table 1 f g? 2>&1 >/dev/null
rawk: warning: "g1" has columns that the header lacks: "c"; their cells go last, and --union would name them
rawk: warning: "g2" has columns that the header lacks: "c"; their cells go last, and --union would name them
rawk: warning: "g3" has columns that the header lacks: "c"; their cells go last, and --union would name them
rawk: warning: "g4" has columns that the header lacks: "c"; their cells go last, and --union would name them

# A file that lacks a column is named in the error
$ for i in 1 2 3 4 5 6; do printf 'a,b\n%s,0\n' $i > f$i; done; printf 'c,b\n4,0\n' > f4; RAWK_CHUNK_SIZE=1 awk -j2 --csv -H '{ print @"a" }' f? 2>&1
1
2
3
rawk: command line:1: error: no column is named "a"; the columns are "c", "b" (FILENAME=f4 FNR=1)
"f1" has that column; to read it as empty where a file lacks it, add --union
    { print @"a" }
            ^
[2]
