# --to markdown and --to aligned.

# A column of numbers is right-aligned. Empty cells do not count, and no line ends in padding
$ printf 'name,n,note\nx,5,\nlong name,,ok\ny,-10.5,\n' | awk --table --to aligned 1 | sed 's/$/|/'
name           n  note|
x              5|
long name         ok|
y          -10.5|
$ printf 'name,n,note\nx,5,\nlong name,,ok\n' | awk --table --to markdown 1
| name | n | note |
| --- | ---: | --- |
| x | 5 |  |
| long name |  | ok |

# Width is counted in a terminal's columns
$ printf 'name,n\n東京,1\ne\314\201e,2\n👍,3\nUlm,4\n' | awk --table --to aligned 1
name  n
東京  1
ée    2
👍    3
Ulm   4
$ printf 'name,n\n東京,1\nUlm,4\n' | LC_ALL=C awk --table --to aligned 1
name  n
東京  1
Ulm   4

# Nothing that a terminal would obey gets through: C0, DEL, C1, bidi controls and bytes that are not UTF-8
$ printf '"h\033",n\n"a\nb\r\t",1\n\033[2J\177\007,2\n\302\233x\342\200\256y,3\n\233\377,4\n' | awk --table --to aligned 1 2>/dev/null
h\x1b            n
a\nb\r\t         1
\x1b[2J\x7f\x07  2
\u009bx\u202ey   3
\x9b\xff         4
$ printf '\033[31m\n' | awk --to aligned '{ printf "<%s>\t\n", $1; print NR }' | tr '\t' '|'
<\x1b[31m>|
NR
 1

# Markup is escaped
$ printf '%s\n' 'a|b' '<i>' '*b* _i_ user_id __x' '`c` [l](u) ~~s~~ $m$' '&amp; R & D \|' | awk --to markdown '{ print text = $0 "" }'
| text |
| --- |
| a\|b |
| \<i> |
| \*b\* \_i\_ user_id \_\_x |
| \`c\` \[l](u) \~\~s\~\~ \$m\$ |
| \&amp; R & D \\\| |
$ printf 'a|b\n"1\n2\033"\n' | awk --from csv --csv-separator , --to markdown 1
| a\|b |
| --- |
| 1<br>2\x1b |

# The table has the columns of all its rows
$ printf '%s\n' '{"a":1,"u":null}' '{"u":{"b":"x"},"ok":true}' | awk --jsonl --to aligned 1
a  u.b  ok
1
   x    true
$ printf 'a\nb c\n' | awk --to markdown 1 2>&1
| column 1 | column 2 |
| --- | --- |
| a |  |
| b | c |
$ printf 'a,b\n' | awk --table --to markdown 1
| a | b |
| --- | --- |

# Text ends a table, and the next row starts another
$ printf 'x 1\ny 22\n' | awk --to markdown 'BEGIN { printf "Rows:\n\n" } { print k = $1, v = $2 } END { printf "Total:\n\n"; print rows = NR }'
Rows:
(empty)
| k | v |
| --- | ---: |
| x | 1 |
| y | 22 |
(empty)
Total:
(empty)
| rows |
| ---: |
| 2 |
$ printf 'x 1\ny 22\n' | awk --to aligned 'BEGIN { print "Report" } { print k = $1, v = $2 } END { print ""; print rows = NR }'
Report
k   v
x   1
y  22
(empty)
rows
   2

# The rows before an error are written
$ seq 5 | awk --to aligned '{ print n = 60 / (3 - $1) }' 2>/dev/null
 n
30
60
[2]
