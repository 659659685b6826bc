# --sort and --limit.

# Numbers come first, then text, then empty cells, in a reversed column too. Equal rows keep their order
$ printf 'n,t\n10,"a\nb"\n,e\nx,f\n9,"c,d"\n10,a\n-1e3,g\nB,h\n' | awk --table --sort n 1
n,t
-1e3,g
9,"c,d"
10,"a
b"
10,a
B,h
x,f
,e
$ printf 'n,t\n10,z\n,e\nx,f\n9,c\n10,a\nB,h\n' | awk --table --sort -n 1
n,t
10,z
10,a
9,c
x,f
B,h
,e
$ printf '%s\n' 0 -0 007 -2 +3 .5 9007199254740993 9007199254740992 -9007199254740993 -9007199254740992 1e400 | awk --sort 1 1
-9007199254740993
-9007199254740992
-2
0
-0
.5
+3
007
9007199254740992
9007199254740993
1e400
$ printf 'ab\na\nabc\na\001\na\000\n' | awk --to jsonl --sort -w '{ print w = $0 "" }'
{"w":"abc"}
{"w":"ab"}
{"w":"a\u0001"}
{"w":"a\u0000"}
{"w":"a"}
$ printf 'x\ny\nz\ny\nz\nw\n' | awk --to aligned --sort -hits,word --limit 3 '{ hits[$1]++ } END { for (word in hits) print word, hits[word] }'
word  hits
y        2
z        2
w        1
$ printf 'p;q\n1.000,5;a\n999;b\n' | awk --table --number-format 1.234,5 --sort p 1
p;q
999;b
1.000,5;a

# Keys that differ only after many bytes
$ for s in 3 1 2 1; do echo "2026-03-01T08:30:00.00000000000000000$s $((i += 1))"; done | awk --sort 1,-2 1
2026-03-01T08:30:00.000000000000000001 4
2026-03-01T08:30:00.000000000000000001 2
2026-03-01T08:30:00.000000000000000002 3
2026-03-01T08:30:00.000000000000000003 1

# Without --to, rows keep their bytes
$ printf 'n;t\n"2";"x"\n1; y\n' | awk --table --sort N 1
n;t
1; y
"2";"x"
$ printf 'b   2\na   1\n' | awk --sort 2 1
a   1
b   2
$ printf 'b 2\na 1\n' | awk --sort name -v OFS=: '{ print name = $1, $2 }'
a:1
b:2
$ printf 'n\n2\n1\n' | awk --from csv --sort n 1
1
2
$ printf '%s\n' '{"u": {"ms": 30}}' '{}' '{"u": {"ms": 4}}' | awk --jsonl --sort u.ms 1
{"u": {"ms": 4}}
{"u": {"ms": 30}}
{}

# The first record need not have the key
$ printf '%s\n' '{}' '{"n":2}' '{"n":1}' | awk --jsonl --sort n 1
{"n":1}
{"n":2}
{}
$ printf 'c\nb 2\na 1\n' | awk --sort 2 1
a 1
b 2
c

# Every format
$ for to in csv tsv jsonl json markdown aligned; do printf '%s\n' '{"u":{"n":2}}' '{"u":{"n":10}}' '{"u":{"n":1}}' | awk --jsonl --to $to --sort -u.n --limit 2 1; done
u.n
10
2
u.n
10
2
{"u":{"n":10}}
{"u":{"n":2}}
[
{"u":{"n":10}},
{"u":{"n":2}}
]
| u.n |
| ---: |
| 10 |
| 2 |
u.n
 10
  2
$ printf '%s\n' '{"a":2}' '{"b":1,"a":1}' '{"b":0}' | awk --jsonl --to csv --union --sort b 1
a,b
,0
1,1
2,

# A title or the program's own header stays on top, and that header names the keys
$ printf 'b 2\na 1\n' | awk --sort count 'BEGIN { printf "Counts\n"; print "name", "count" } { print $1, $2 }'
Counts
name count
a 1
b 2
$ printf 'b 2\na 1\n' | awk --to csv --sort count 'BEGIN { print "name", "count" } { print $1, $2 }'
name,count
a,1
b,2

# Only standard output is sorted and limited
$ seq 3 | awk --sort -n --limit 2 '{ print n = $1 > "f"; print n > "/dev/stdout" }'; cat f
3
2
1
2
3

# A key that no row has is an error
$ printf 'n\n1\n' | awk --table --sort m 1 2>&1 >/dev/null | head -1
rawk: command line:1: error: --sort: no column is named "m"; the output's columns are "n" (FILENAME=- FNR=1)
$ printf '%s\n' '{"a":1}' '{"b":2}' | awk --jsonl --sort c 1 2>&1
rawk: error: --sort: no column is named "c"; the output's columns are "a"
[2]
$ awk --sort a,,b 1 2>&1
rawk: --sort must be a list of columns like -hits,word, not "a,,b"
rawk --help lists the options
[1]
$ awk --limit -1 1 2>&1
rawk: --limit must be a number, not "-1"
rawk --help lists the options
[1]

# printf writes no rows
$ seq 2 | awk --sort 1 '{ printf "%d\n", $1 }' 2>&1 | head -1
rawk: command line:1: error: --sort acts on rows, and printf writes only text; print the values, as in print name, price = sprintf("%.2f", x) (FILENAME=- FNR=1)
$ seq 2 | awk --limit 1 --to aligned '{ printf "%d\n", $1 }' 2>&1 | head -1
rawk: command line:1: error: --limit acts on rows, and printf writes only text; print the values, as in print name, price = sprintf("%.2f", x) (FILENAME=- FNR=1)
$ seq 2 | awk --sort 1 '1; END { print "" }' 2>&1 | grep error
rawk: command line:1: error: under --sort, text can be printed only before the first row (FILENAME=- FNR=2)

# A limit selects the best of many rows, and ties go to the earliest
$ seq 3000 | awk --sort -k --limit 4 '{ print k = $1 * 7 % 1000, NR }'
999 857
999 1857
999 2857
998 714
$ seq 3000 | awk --sort k --limit 700 '{ print k = $1 * 7 % 100, NR }' > got; seq 3000 | awk '{ print $1 * 7 % 100, NR }' | sort -s -n -k 1,1 | head -700 | cmp - got
$ printf 'a\n1\n' | awk --table --limit 0 1; printf 'a\n1\n' | awk --table --to json --sort a --limit 0 1
a
[
]

# Without a sort, the run ends at the limit, unless the program could be seen to go on
$ yes | awk --limit 2 --to json '{ print NR }'
[
{"NR":1},
{"NR":2}
]
$ awk --limit 2 'BEGIN { while (1) print ++n }'
1
2
$ seq 100 | awk --limit 40 '$1 % 2' | tail -1
79
$ seq 100 | awk --limit 30 '{ if (seen[$1 % 50]++) print }' | tail -1
80
$ seq 100 | awk --limit 1 '1; END { print NR > "/dev/stderr" }' 2>err; cat err
1
100
$ seq 100 | awk --limit 1 '{ print; print > "f" }'; wc -l < f
1
100
$ seq 100 | awk --limit 1 '1; NR == 50 { exit 3 }'
1
[3]
