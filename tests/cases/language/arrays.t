# Subscripts, subarrays and for-in.

# Subscripts are strings
$ awk 'BEGIN { a[1] = "n"; a["01"] = "z"; a["1.0"] = "f"; a[-0] = "zero"; print a["1"], a[01], a["0"], length(a) }'
n n zero 4
$ awk 'BEGIN { a[9]; a[10]; for (k in a) print k, (k < 10), typeof(k); b["x"]; b[9]; for (k in b) if (k != "x") print (k < 10) }'
9 1 string
10 0 string
0
$ awk 'BEGIN { a[1e15]; a[0.1 + 0.2]; a[-1]; a[1e3]; a[u]; print ("1000000000000000" in a), ("0.3" in a), ("-1" in a), ("1000" in a), ("" in a), length(a) }'
1 1 1 1 1 5
$ printf '9\n100\n' | awk '{ seen[$1] } END { for (k in seen) if (k > top) top = k; print top }'
9

# Deleting, also during a loop
$ awk 'BEGIN { split("a b c d e f g h i j k l", a); for (i in a) s = s a[i]; print s; for (i in a) delete a[i]; print length(a); a[1]; delete a; print length(a) }'
abcdefghijkl
0
0
$ awk 'BEGIN { for (i = 1; i <= 3; i++) a[i]; for (k in a) { delete a; a["n" k]; s = s k } print s, length(a) }'
123 1
$ awk 'function first(a,  k) { for (k in a) return k } BEGIN { a[5]; for (i in a) for (j in a) print first(a) first(a) }'
55

# Subarrays
$ awk 'BEGIN { a["x"]["y"] = 1; a["x"]["z"] = 2; a["w"] = 3; print length(a), length(a["x"]), isarray(a["x"]), ("y" in a["x"]); delete a["x"]["y"]; split("p q", a["x"]); print a["x"][2] }'
2 2 1 1
q
$ awk 'function f(a) { a[1] = 1 } BEGIN { f(x[1]); f(x[2][3]); print isarray(x[1]), length(x[2][3]); for (k in x[2]) print k }'
1 1
3
$ awk 'function f(a) { delete b; a[1] = 1; return length(a) } BEGIN { b[1][1]; print f(b[1]), length(b) }'
1 0
