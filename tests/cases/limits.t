# The limits of docs/limits.md. Each case must end well within the time that a transcript allows.

# Past a limit, also with a small stack and little memory
$ awk 'BEGIN { s = sprintf("%100000s", ""); t = s; gsub(/ /, "(", s); gsub(/ /, ")", t); print "BEGIN { print " s 1 t " }" }' > p; ulimit -s 256; awk -f p 2>&1 | head -1
rawk: p:1: error: brackets nest deeper than the limit of 10000
$ ulimit -s 256; awk 'function f(n) { return f(n + 1) } BEGIN { f(0) }' 2>&1
rawk: command line:1: error: function calls nest too deeply: together they would hold over 33554432 values
    function f(n) { return f(n + 1) } BEGIN { f(0) }
                           ^
  in f, called at command line:1, 16777213 times over
  in f, called at command line:1
[2]
$ ulimit -v 200000; awk 'function f(n) { return f(n + 1) } BEGIN { f(0) }' 2>&1
rawk: error: out of memory
[2]
$ ulimit -v 200000; awk 'BEGIN { print "kept"; s = "x"; while (1) s = s s }' 2>&1
kept
rawk: error: out of memory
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
$ ulimit -s 256; awk 'BEGIN { r = sprintf("%100000s", ""); gsub(/ /, "(", r); print "" ~ r }' 2>&1 | head -1
rawk: command line:1: error: in this regex, groups and repetitions nest deeper than the limit of 250
$ awk '/((a{1000}){1000}){1000}/' 2>&1 | head -1; awk '/a{99999}/' 2>&1 | head -1
rawk: command line:1: error: in this regex, the pattern is over the limit of 2000000 elements
rawk: command line:1: error: in this regex, a count in this interval is over the limit of 32767
$ awk --regex-syntax=gnu-awk 'BEGIN { s = sprintf("%60s", ""); print (s "b") ~ /^( *)*( *)*\1\2\1$/ }' 2>&1
rawk: command line:1: error: a regex with back-references needed over 50000000 steps; make its repetitions less ambiguous
    BEGIN { s = sprintf("%60s", ""); print (s "b") ~ /^( *)*( *)*\1\2\1$/ }
                                                     ^
[2]
$ ulimit -s 256; awk 'function by(i, a, j, b) { asort(x, y, "by") } BEGIN { x[1]; x[2]; by() }' 2>&1
rawk: command line:1: error: sorting functions nest deeper than the limit of 50
    function by(i, a, j, b) { asort(x, y, "by") } BEGIN { x[1]; x[2]; by() }
                              ^
  in by, called at command line:1, 49 times over
  in by, called at command line:1
[2]

# Within the limits, cost is linear
$ ulimit -s 256; awk 'function f(n) { return n ? 1 + f(n - 1) : 0 } BEGIN { print f(1000000) }'
1000000
$ awk 'BEGIN { s = sprintf("%9000s", ""); t = s; gsub(/ /, "-(", s); gsub(/ /, ")", t); print "BEGIN { print " s 1 t " }" }' > p; ulimit -s 256; awk -f p
1
$ awk 'BEGIN { printf "{"; for (i = 0; i < 10000; i++) print "if ($1 == " i ") print " i "; else"; print "print \"none\" }" }' > p; ulimit -s 256; echo 9999 | awk -f p
9999
$ awk 'BEGIN { for (i = 0; i < 10000; i++) { c = c " $1"; s = s "+$1"; o = o "||$2" } print "{ print length(" c "), 0" s ", 0" o " }" }' > p; ulimit -s 256; echo 1 | awk -f p
10000 10000 0
$ ulimit -s 256; awk 'BEGIN { r = sprintf("%240s", ""); t = r; gsub(/ /, "(", r); gsub(/ /, ")", t); print match("a", r "a" t, m), m[240] }'
1 a
$ awk 'BEGIN { for (i = 1; i <= 1000000; i++) $i = i; print NF, length($0) }'
1000000 6888895
$ ulimit -v 100000; awk 'BEGIN { for (i = 0; i < 5000000; i++) { q[tail++] = i; if (i >= 100) delete q[head++] } print length(q) }'
100
$ awk 'BEGIN { for (i = 0; i < 500000; i++) { q["k" i]; delete q["k" (i - 100)] } print length(q) }'
100
$ awk 'BEGIN { for (i = 0; i < 500000; i++) a[1] = a[1] "é" i % 10; for (i = 1; i <= length(a[1]); i++) n += substr(a[1], i, 1) == "é"; print n }'
500000
$ awk 'BEGIN { while (length(s) < 500000) s = s "é"; while (length(s)) { s = substr(s, 2); n++ } print n }'
500000
$ head -c 30000000 /dev/zero | awk -v 'RS=\0[^x]*x' '{ print NR, length($0) }'
1 30000000
$ seq 200000 | awk -v 'RS=0+\n' '{ n += length($0) + length(RT) } END { print NR, n }'
20000 1288895
$ ulimit -s 256; awk 'function dig(a, n) { if (n) dig(a[1], n - 1) } BEGIN { dig(x, 300000); delete x; print "freed" }'
freed
$ awk 'BEGIN { for (i = 0; i < 10000; i++) r = r (i ? "|" : "") "w" i * 7919 "z"; for (i = 0; i < 50000; i++) n += ("a w" i * 7919 "z b") ~ r; print n }'
10000
$ awk 'BEGIN { s = sprintf("%200000s", ""); gsub(/ /, "a", s); print match(s, /(a|a*b)*/, m), m[1, "start"], match(s, /a*b/), match(s "c", /a*b|c/) }'
1 200000 0 200001
$ awk 'BEGIN { while (length(s) < 400000) s = s "aé"; n = length(s); for (i = 1; i <= n; i++) same += substr(s, i, 1) != substr(s, n + 1 - i, 1); print same == n }'
1
$ awk 'BEGIN { for (i = 0; i < 200000; i++) a["k" i]; while (length(a)) for (k in a) { delete a[k]; n++; break } print n }'
200000
$ awk 'BEGIN { s = sprintf("%300000s", ""); gsub(/ /, "a", s); print gsub(/a|a*b/, "x", s) }'
300000
