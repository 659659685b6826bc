# Work on large values takes linear time. A quadratic algorithm would time out.
#file skips threads jit-midway: the cases are slow, and read no input

# Fields
$ awk 'BEGIN { for (i = 1; i <= 1000000; i++) $i = i; print NF, length($0) }'
1000000 6888895

# Arrays as queues and work lists
$ ulimit -v 100000; awk 'BEGIN { for (i = 0; i < 5000000; i++) { q[tail++] = i; if (i >= 100) delete q[head++] } print length(q) }'
100
$ awk 'BEGIN { for (i = 0; i < 500000; i++) { q["k" i]; delete q["k" (i - 100)] } print length(q) }'
100
$ awk 'BEGIN { for (i = 0; i < 200000; i++) a["k" i]; while (length(a)) for (k in a) { delete a[k]; n++; break } print n }'
200000

# Strings that are not ASCII
$ awk 'BEGIN { for (i = 0; i < 500000; i++) a[1] = a[1] "é" i % 10; for (i = 1; i <= length(a[1]); i++) n += substr(a[1], i, 1) == "é"; print n }'
500000
$ awk 'BEGIN { while (length(s) < 500000) s = s "é"; while (length(s)) { s = substr(s, 2); n++ } print n }'
500000
$ awk 'BEGIN { while (length(s) < 400000) s = s "aé"; n = length(s); for (i = 1; i <= n; i++) same += substr(s, i, 1) != substr(s, n + 1 - i, 1); print same == n }'
1
