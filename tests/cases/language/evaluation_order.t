# Expressions are evaluated from left to right, with or without the optimiser.

# Side effects within an expression
$ awk 'BEGIN { i = 0; a[i++] = i; print a[0]; x = 1; x += x++; print x; y = 1; print y + y++ y }'
0
3
22
$ awk 'function f() { s = "z"; return "f" } BEGIN { s = "a"; s = s f(); print s; s = s s s; print s; t = s; s = s "x"; t = t "y"; print s, t }'
af
afafaf
afafafx afafafy
$ awk 'BEGIN { s = s typeof(s); print s }'; awk -s 'BEGIN { s = s typeof(s); print s }'
untyped
untyped
$ awk 'function wipe() { delete a; return "r" } BEGIN { a[0] = "xyz"; n = split(a[0], a, "y"); print n, a[2]; a[1] = wipe(); print length(a) }'
2 z
1

# Appending to a string changes no copy of it
$ awk 'BEGIN { s = "a long string of some length"; t = s "1"; u = t "2"; v = t "3"; t = t "4"; print u; print v; print t }'
a long string of some length12
a long string of some length13
a long string of some length14

# A constant division by zero fails only if it runs
$ awk 'BEGIN { if (0) share = 7 / 0; print "ran" }'
ran
