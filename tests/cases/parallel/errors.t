# A fatal error on a worker.

# It comes with the output before it, and names its record
$ seq 3000 > f; RAWK_CHUNK_SIZE=100 awk -j4 '$1 > 1997 { print 1 / (2000 - $1) }' f 2>&1
0.5
1
rawk: command line:1: error: division by zero (FILENAME=f FNR=2000)
    $1 > 1997 { print 1 / (2000 - $1) }
                        ^
[2]

# It does not wait for a loop or a call in a later chunk, which one thread would never reach
$ seq 3000 > f; RAWK_CHUNK_SIZE=50 awk -j4 '{ x = 1 / (100 - $1); while ($1 > 100) ; }' f 2>&1
rawk: command line:1: error: division by zero (FILENAME=f FNR=100)
    { x = 1 / (100 - $1); while ($1 > 100) ; }
            ^
[2]
$ printf '1\n30000000\n1e15\n1\n' > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 timeout 8 awk '{ n = $1 + 0; if (NR == 2) n /= 10; for (i = 0; i < n; i++) y = i; print 1 / (NR - 2) }' f 2>&1
-1
rawk: command line:1: error: division by zero (FILENAME=f FNR=2)
    { n = $1 + 0; if (NR == 2) n /= 10; for (i = 0; i < n; i++) y = i; print 1 / (NR - 2) }
                                                                               ^
[2]
$ printf '1\n2\n90\n1\n' > f; RAWK_CHUNK_SIZE=1 RAWK_JOBS=3 timeout 8 awk 'function f(n) { return n < 2 ? n : f(n - 1) + f(n - 2) } { x = f($1 == 2 ? 27 : $1); print 1 / (NR - 2) }' f 2>&1
-1
rawk: command line:1: error: division by zero (FILENAME=f FNR=2)
    function f(n) { return n < 2 ? n : f(n - 1) + f(n - 2) } { x = f($1 == 2 ? 27 : $1); print 1 / (NR - 2) }
                                                                                                 ^
[2]
