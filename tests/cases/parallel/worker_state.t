# A worker sees the main VM's state, and its effects on types reach the main VM. gawk agrees on each case.

# A read makes an untyped variable a scalar
$ printf 'head\n-1\n-2\n-3\nfoot\n' > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk '/^-/ { if ($1 > max) max = $1 } END { print typeof(max) }' f
unassigned

# A read can make an element a scalar or a subarray
$ printf 'a 1\nb -1\nb -2\na 1\n' > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk '{ m[$1] = $2 > m[$1] ? $2 : m[$1] } END { print typeof(m["b"]) }' f
unassigned
$ seq 4 > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk 'BEGIN { t[2] } $1 == 2 { x = t[2][1] } END { print isarray(t[2]) }' f
1

# A worker has the main VM's settings, not a second reading of them
$ yes 1020.53 | head -n 4 > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 awk 'BEGIN { FS = 0.5; CONVFMT = "%d" } { print $1 }' f
102
102
102
102
