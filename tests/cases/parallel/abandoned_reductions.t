# A function that leaves the record in the middle of a reduction. What the statement has already read exists afterwards.

# The element of a sum or an append is created before the call
$ printf 'a\nb\nb\nc\n' > f; for op in + - ''; do RAWK_CHUNK_SIZE=1 awk -j2 'function v() { if (NR == 4) next; return 1 } { c[$1] = c[$1] '"$op"' v() } END { print length(c), c["b"] }' f; done
3 2
3 -2
3 11

# `next` may be several calls deep
$ printf 'a\nb\nb\nc\n' > f; RAWK_CHUNK_SIZE=1 awk -j2 'function skip() { if ($1 == "c") next } function v() { skip(); return 1 } { c[$1] = c[$1] + v() } END { print length(c) }' f
3

# `nextfile` and `exit` leave the record too
$ printf 'a\nb\nb\nc\nd\n' > f; for leave in nextfile exit; do RAWK_CHUNK_SIZE=1 awk -j2 'function v() { if (NR == 4) '$leave'; return 1 } { c[$1] = c[$1] + v() } END { print length(c) }' f; done
3
3

# A subarray is created before its key is evaluated
$ printf 'a\nb\nb\nc\n' > f; for update in '++' ' += 2' ' = 1' ''; do RAWK_CHUNK_SIZE=1 awk -j2 'function k() { if (NR == 4) next; return 1 } { c[$1][k()]'"$update"' } END { print length(c) }' f; done
3
3
3
3

# Reading a variable makes it a scalar
$ printf 'a\nb\nb\nc\n' > f; RAWK_CHUNK_SIZE=1 awk -j2 'function v() { next } $1 == "c" { x = x + v() } END { print typeof(x) }' f
unassigned

# A call that comes before the read of the element creates nothing, and the statement stays a reduction
$ printf 'a\nb\nb\nc\n' > f; for s in 'c[$1] += v()' 'c[$1] = v() + c[$1]'; do p='function v() { if (NR == 4) next; return 1 } { '$s' } END { print length(c) }'; awk -j2 --explain "$p"; RAWK_CHUNK_SIZE=1 awk -j2 "$p" f; done
parallel
2
parallel
2
