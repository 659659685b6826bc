# The extensions ordchr, time and intdiv.

# ordchr
$ awk '@load "ordchr"; BEGIN { print chr(ord("m") + 1) }'
n

# time and intdiv
$ awk -ltime 'BEGIN { print (gettimeofday() >= systime() - 1) }'
1
$ awk -l time -l intdiv 'BEGIN { print sleep(0.01), sleep(-1), strptime("2001-02-03 04", "%Y-%m-%d %H"), strptime("x", "%Y"); intdiv(-7.5, 2, r); print r["quotient"], r["remainder"] }'
0 -1 981172800 -1
-3 -1
