# The limits of docs/limits.md on programs and values. None depends on the process's stack.

# Past a limit, also with a small stack and little memory
$ awk 'BEGIN { s = sprintf("%100000s", ""); t = s; gsub(/ /, "(", s); gsub(/ /, ")", t); print "BEGIN { print " s 1 t " }" }' > p; ulimit -s 256; awk -f p 2>&1 | head -1
rawk: p:1: error: brackets nest deeper than the limit of 10000
#case skips threads jit-midway: it is slow, and reads at most one record
$ ulimit -s 256; awk 'function f(n) { return f(n + 1) } BEGIN { f(0) }' 2>&1
rawk: command line:1: error: function calls nest too deeply: together they would hold over 33554432 values
    function f(n) { return f(n + 1) } BEGIN { f(0) }
                           ^
  in f, called at command line:1, 16777213 times over
  in f, called at command line:1
[2]
$ ulimit -v 200000; awk 'BEGIN { $(2^40) = 1 }' 2>&1; awk 'BEGIN { NF = 2^40 }' 2>&1; awk 'BEGIN { print "[" $(2^40) "]" }'
rawk: command line:1: error: field 1099511627776 is over the limit of 100000000
    BEGIN { $(2^40) = 1 }
                    ^
rawk: command line:1: error: field 1099511627776 is over the limit of 100000000
    BEGIN { NF = 2^40 }
               ^
[]
$ ulimit -v 200000; awk 'BEGIN { printf "%2000000000d", 1 }' 2>&1
rawk: command line:1: error: a width or precision in the format "%2000000000d" is over the limit of 100000000
    BEGIN { printf "%2000000000d", 1 }
            ^
[2]
$ ulimit -s 256; awk 'function by(i, a, j, b) { asort(x, y, "by") } BEGIN { x[1]; x[2]; by() }' 2>&1
rawk: command line:1: error: sorting functions nest deeper than the limit of 50
    function by(i, a, j, b) { asort(x, y, "by") } BEGIN { x[1]; x[2]; by() }
                              ^
  in by, called at command line:1, 49 times over
  in by, called at command line:1
[2]

# Within the limits
#case skips threads jit-midway: it is slow, and reads at most one record
$ ulimit -s 256; awk 'function f(n) { return n ? 1 + f(n - 1) : 0 } BEGIN { print f(1000000) }'
1000000
$ awk 'BEGIN { s = sprintf("%9000s", ""); t = s; gsub(/ /, "-(", s); gsub(/ /, ")", t); print "BEGIN { print " s 1 t " }" }' > p; ulimit -s 256; awk -f p
1
$ awk 'BEGIN { printf "{"; for (i = 0; i < 10000; i++) print "if ($1 == " i ") print " i "; else"; print "print \"none\" }" }' > p; ulimit -s 256; echo 9999 | awk -f p
9999
$ awk 'BEGIN { for (i = 0; i < 10000; i++) { c = c " $1"; s = s "+$1"; o = o "||$2" } print "{ print length(" c "), 0" s ", 0" o " }" }' > p; ulimit -s 256; echo 1 | awk -f p
10000 10000 0
#case skips threads jit-midway: it is slow, and reads at most one record
$ ulimit -s 256; awk 'function dig(a, n) { if (n) dig(a[1], n - 1) } BEGIN { dig(x, 300000); delete x; print "freed" }'
freed
$ ulimit -s 128; awk 'function c(i, v, j, w, t, u) { if (d++ < 47) { t[1] = 1; t[2] = 2; asort(t, u, "c") } return v - w } BEGIN { a[1] = 1; a[2] = 2; print asort(a, b, "c") }'
2
