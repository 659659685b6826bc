# Function calls in JIT code.
#file skips threads: the cases run too long in tiny chunks

# next and exit from within calls
$ seq 300000 | awk 'function skip(n,  a) { a[1] = "a string with its own buffer " n; if (n % 3) next; return n } { s += 1 + skip($1) } END { print s }'
15000250000
$ awk 'function f(n) { if (n == 2500000) exit 3; return n } BEGIN { for (;;) s += f(i++) } END { print s }'
3124998750000
[3]

# Deep recursion on a small stack
$ ulimit -s 256; awk 'function f(n) { return n ? f(n - 1) + 1 : 0 } BEGIN { for (i = 0; i < 3; i++) print f(1000000) }'
1000000
1000000
1000000
