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

# A warning in END names a member of the last object that the rules have assigned, on any number of threads
$ for i in 1 2 3 4; do echo '{"a":1,"b":2}'; done > f; for j in 1 2; do RAWK_CHUNK_SIZE=5 awk -j$j --jsonl '{ $2 = "one"; s[NR] = $2 } END { for (k in s) t += s[k]; print t }' f 2>&1 | cut -c1-41 | sort; done
0
rawk: f: warning: "one" in column 2 is no
0
rawk: f: warning: "one" in column 2 is no
