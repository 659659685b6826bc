# Each file and command gets a whole document.

$ printf 'k,v\nx,1\ny,2\nx,3\n' | awk --from csv --to json '{ print > (@"k" ".json") }'; cat x.json y.json
[
{"k":"x","v":1},
{"k":"x","v":3}
]
[
{"k":"y","v":2}
]
$ printf 'k,v\nx,1\ny,2\nx,30\n' | awk --from csv --to aligned '{ print > (@"k" ".txt") }'; cat x.txt y.txt
k   v
x   1
x  30
k  v
y  2
$ printf '%s\n' '{"k":"x","v":1}' '{"v":2,"k":"y"}' '{"v":3,"k":"x"}' | awk --jsonl --to csv '{ print > (@"k" ".csv") }'; cat x.csv y.csv
k,v
x,1
x,3
v,k
2,y
#case skips windows: its commands are for sh
$ seq 2 | awk --to csv '{ print n = $1 | "sed s/^/:/" }'
:n
:1
:2
#case skips windows: its commands are for sh
$ seq 2 | awk --to json '{ print n = $1 | "cat" }'
[
{"n":1},
{"n":2}
]

# close ends the document, so that the program can use it. So do exit and an error
#case skips windows: its commands are for sh
$ seq 2 | awk --to json '{ print n = $1 > "f" } END { close("f"); system("cat f"); print n = 3 > "f"; exit }'; cat f
[
{"n":1},
{"n":2}
]
[
{"n":3}
]
$ seq 5 | awk --to markdown '{ print n = 6 / (3 - $1) > "f" }' 2>/dev/null; cat f
| n |
| ---: |
| 3 |
| 6 |

# Appending adds no header, and keeps to the one that this run wrote
$ printf '%s\n' '{"a":1,"b":2}' '{"b":4,"a":3}' | awk --jsonl --to csv '{ print >> "f"; close("f") }'; echo 5 6 | awk --to csv '{ print >> "f" }'; cat f
a,b
1,2
3,4
5,6
$ seq 2 | awk --to markdown '{ print n = $1 >> "f"; close("f") }'; cat f
| n |
| ---: |
| 1 |
(empty)
| n |
| ---: |
| 2 |
$ printf '%s\n' '{"a":1}' '{"b":4}' | awk --jsonl --to csv --union '{ print >> "f"; close("f") }' 2>&1 | head -1
rawk: command line:1: error: --union cannot add columns to a file that is appended to; leave the file open (FILENAME=- FNR=2)

# More files than descriptors
$ seq 300 | (ulimit -n 20; awk --to json '{ print n = $1 > ("f" $1 % 100) }'); cat f7; cat f* | grep -c '^]$'
[
{"n":7},
{"n":107},
{"n":207}
]
100

# /dev/stdout is the same document. Standard error and a coprocess get plain lines
$ printf 'a,b\n"x,y",2\n' | awk --table --to json '{ print "bad:", @"a" > "/dev/stderr"; print > "/dev/stdout"; print }' 2>err; cat err
[
{"a":"x,y","b":2},
{"a":"x,y","b":2}
]
bad: x,y
#case skips windows: its commands are for sh
$ echo x | awk --to json '{ print $1, 2 |& "cat"; "cat" |& getline reply; print reply }'
[
{"reply":"x 2"}
]

# A file that gets only printf is text
$ seq 2 | awk --to json '{ printf "%d;\n", $1 > "log"; print n = $1 }'; cat log
[
{"n":1},
{"n":2}
]
1;
2;
$ seq 2 | awk --to jsonl '{ printf "%d;\n", $1 > "f"; print n = $1 > "f" }' 2>&1 | head -1
rawk: command line:1: error: --to jsonl cannot write rows to an output that printf has written to (FILENAME=- FNR=1)

# A failed write is reported, also when it is the end of the document
$ seq 2 | awk --to aligned 1 2>&1 > /dev/full
rawk: error: cannot write to standard output: No space left on device
[2]
$ seq 2 | awk --to aligned '{ print > "/dev/full" }' 2>&1
rawk: error: cannot write to "/dev/full": No space left on device
[2]

# Editing in place is refused, and the file is unchanged
$ printf 'a\n2\n1\n' > f; awk -i inplace --table --to json 1 f 2>&1; awk -i inplace --table --sort a 1 f 2>/dev/null; echo $?; cat f
rawk: error: a file cannot be edited in place under --to, --sort, --limit or --describe; write a new file
2
a
2
1

# Options
$ awk --to xml 1 2>&1
rawk: --to must be csv, tsv, jsonl, json, markdown or aligned, not "xml"
rawk --help lists the options
[1]
$ awk --to jsonl --csv-output 1 2>&1
rawk: --to jsonl cannot be used with --csv-output
rawk --help lists the options
[1]
$ awk --jsonl --to json --union 1 2>&1
rawk: --union has no header to complete under --to json
rawk --help lists the options
[1]
$ printf 'a\n1\n' | gzip | awk --from csv --to jsonl 1
{"a":1}
$ printf 'caf\351\n' | awk --encoding windows-1252 --to jsonl '{ print word = $1 }'
{"word":"café"}
$ echo x | awk --posix --to jsonl '{ print NR, $1 }'
{"NR":1,"column 2":"x"}
