# Threads give the result of plain evaluation from left to right. gawk agrees on each case.

# `x = x + e` is no sum when e changes x, or the key
#case skips threads: the input is too large for tiny chunks
$ yes 7 | head -n 2500000 > f; awk 'function bonus(v) { if (v > 5) total += 100; return v } { total = total + bonus($1) } END { print total }' f
17500000
$ printf 'ax\nax\nax\nax\nb\n' > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk '{ c[$1] = c[$1] + gsub(/x/, "y") } END { print c["ay"] }' f
1
$ seq 5 > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk 'function value() { x = $1; return x } { x = x + value(); print x }' f
1
3
6
10
15

# Arguments and subscripts are evaluated from left to right
$ seq 4 > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk 'function show(a, b, k) { if (isarray(a)) for (k in a) print k; else print a ":" b } { show(last, last = $1) }' f
:1
1:2
2:3
3:4
$ seq 4 > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk '{ delete t; t[prev][prev = $1] = 1; for (k in t) print "<" k ">" }' f
<>
<1>
<2>
<3>
