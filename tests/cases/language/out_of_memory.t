# Running out of memory is an error that keeps earlier output.

# In calls and in strings
$ ulimit -v 200000; awk 'function f(n) { return f(n + 1) } BEGIN { f(0) }' 2>&1
rawk: error: out of memory
[2]
$ ulimit -v 200000; awk 'BEGIN { print "kept"; s = "x"; while (1) s = s s }' 2>&1
kept
rawk: error: out of memory
[2]

# On threads, and at the descriptor limit
#case skips threads jit-midway: it is slow, and chooses its own threads
$ seq 1500000 > f; ulimit -v 200000; for n in 245000 270000 320000 360000 400000 440000; do awk -j2 -v n=$n 'BEGIN { print "header" } $1 == 200000; $1 == n { s = "xxxxxxxxxxxxxxxxxxxxxx"; while (1) s = s s }' f 2>&1; done
header
200000
rawk: error: out of memory
header
200000
rawk: error: out of memory
header
200000
rawk: error: out of memory
header
200000
rawk: error: out of memory
header
200000
rawk: error: out of memory
header
200000
rawk: error: out of memory
[2]
#case skips threads jit-midway: it is slow, and reads at most one record
$ ulimit -n 20; ulimit -v 400000; awk 'BEGIN { for (i = 0; i < 40; i++) print i > ("f" i); s = "xxxxxxxx"; while (1) s = s s }' 2>&1; cat f* | wc -l
rawk: error: out of memory
40
