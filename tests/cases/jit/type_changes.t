# Programs that run long enough to enter JIT code, and then break what it assumed.
#file skips threads: the cases are slow, and most read no input

# A variable stops being a number
$ awk 'BEGIN { for (i = 0; i < 3e6; i++) { x = i < 2999998 ? i : "s" i; n += x }; print n, x }'
4499992500003 s2999999
$ awk 'function sum(n,  i, s) { s = first; for (i = 0; i < n; i++) s = s + i; return s } BEGIN { first = 0; print sum(3e6); first = "1x"; print sum(3e6), sum(0) }'
4499998500000
4499998500001 1x
$ awk 'function f(n) { return n < 2 ? n : f(n - 1) + f(n - 2) } BEGIN { print f(28), f("1x"), f(1.5), "[" f() "]" }'
317811 1x 1.5 []
$ seq 400000 > a; awk '{ for (i = 0; i < 5; i++) n += k } END { print n }' k=1 a k=2x a
6000000

# A called function assigns to a variable of the loop
$ awk 'function f() { SYMTAB["x"] = "7 days" } BEGIN { x = 1; for (i = 0; i < 3e6; i++) { if (i == 2999999) f(); y = x }; print y }'
7 days
$ awk 'function by(i, a, j, b) { x = "sorted"; return a - b } BEGIN { split("2 1", v); x = 1; for (i = 0; i < 3e6; i++) { if (i == 2999999) asort(v, w, "by"); y = x }; print y }'
sorted

# New elements appear while a loop goes through the array
$ awk 'BEGIN { for (i = 0; i < 1e6; i += 2) a[i]; for (k in a) { a[k + 1] = 1; n++ }; print n, length(a) }'
500000 1000000
