# User-defined functions.

# Arrays and untyped variables as arguments
$ awk 'function fill(a) { inner(a) } function inner(b) { b[1] = "set" } function f(n,  t) { t[n]; if (n) f(n - 1); return length(t) } BEGIN { fill(x); print x[1], f(3) }'
set 1
$ awk 'function t(v) { return isarray(v) ? length(v) : v } BEGIN { a[1]; a[2]; print t(a), t("s"), "[" t(u) "]" }'
2 s []

# A program may use the names of gawk's functions and extensions
$ awk 'function f(and, gensub) { return and gensub } BEGIN { print f(1, 2), and(6, 3) }'
12 2
$ awk 'function ord(c) { return 1 } function stat() { return 2 } BEGIN { sleep = 3; print ord(), stat(), sleep }'
1 2 3

# Indirect calls
$ awk 'function add(a, b) { return a + b } BEGIN { f = "add"; print @f(1, 2); f = "split"; print @f("a b", p), p[2]; f = "match"; print @f("xab", "a."), RLENGTH; f = "length"; print @f(p) }'
3
2 b
2 2
2

# A parameter may have the name of one of gawk's own keywords
$ awk 'function w(n, default) { return n ? n : default } BEGIN { print w(0, 8) }'
8
$ awk 'function f(switch, case, BEGINFILE, ENDFILE) { case++; return switch case BEGINFILE ENDFILE } function g() { switch (1) { case 2: break; default: return "d" } } BEGIN { print f(1, 2, 3, 4), g() }'
1334 d
$ awk 'function f(nextfile) { }' 2>&1 | head -n 1
rawk: command line:1: error: unexpected `nextfile`; expected a name or `)`
