# asort, asorti and PROCINFO["sorted_in"].

# Built-in orders and comparison functions
$ awk 'function down(i, v, j, w) { return w - v } BEGIN { a["b"] = 1; a["a"] = 10; a["c"] = 2; PROCINFO["sorted_in"] = "@ind_str_asc"; for (k in a) s = s k; PROCINFO["sorted_in"] = "down"; for (k in a) s = s k; print s, asort(a, v), v[2], asorti(a, i), i[3] }'
abcacb 3 2 3 c
$ awk 'BEGIN { split("b 10 A 9 c", a); a[6] = "8"; n = asort(a, b); for (i = 1; i <= n; i++) printf "%s ", b[i]; asort(a, b, "@val_str_desc"); print b[1], b[6] }'
9 10 8 A b c c 10
$ awk 'BEGIN { a[10] = 2; a[9] = "x"; a["b"] = 1; n = split("ind_num_asc ind_str_desc val_num_desc val_type_asc val_str_asc", o); for (i = 1; i <= n; i++) { PROCINFO["sorted_in"] = "@" o[i]; for (k in a) printf "%s ", k; print "" } }'
b 9 10 
b 9 10 
10 b 9 
b 10 9 
b 10 9 
$ awk 'BEGIN { a[1][1] = "x"; a[2] = 5; asort(a, b); b[2][1] = "y"; print b[1], a[1][1], b[2][1] }'
5 x y
$ awk 'BEGIN { IGNORECASE = 1; split("pear Quince apple", w); asort(w, o, "@val_num_asc"); print o[1], o[2], o[3] }'
apple pear Quince

# Every built-in order is total
$ awk 'function f(x) { if (z) x[1] = 1 } BEGIN { for (i = 0; i < 300; i++) if (i % 2) f(a[i]); else a[i] = "v" (i * 37) % 101; PROCINFO["sorted_in"] = "@val_num_asc"; for (k in a) n++; print n }'
300

# Under @val_*, equal values of an array whose keys are all integers stay in the keys' numeric order
$ printf '61\n5\n17\n' | awk '{ seen[$1]++ } END { asorti(seen, order, "@val_num_asc"); print order[1], order[2], order[3] }'
5 17 61
$ printf '404\n99\n7\n1000\n7\n200\n' | awk '{ n[$1]++ } END { PROCINFO["sorted_in"] = "@val_num_desc"; for (k in n) s = s " " k; print "top:" s }'
top: 7 99 200 404 1000
$ awk 'BEGIN { split("b a b a b a b a b a b a", v); PROCINFO["sorted_in"] = "@val_str_asc"; for (k in v) s = s " " k; print "at:" s }'
at: 2 4 6 8 10 12 1 3 5 7 9 11
$ for keys in '61 5 -3 x 100 1.5' 'x 61 5 100'; do for o in type_asc type_desc; do echo $keys | awk -v o=@val_$o '{ for (i = 1; i <= NF; i++) a[$i] = 1; PROCINFO["sorted_in"] = o; for (k in a) s = s " " k; print o s }'; done; done
@val_type_asc -3 5 61 100 1.5 x
@val_type_desc x 1.5 -3 5 61 100
@val_type_asc 100 5 61 x
@val_type_desc x 61 5 100

# A long sorted loop sorts its later keys only when it reaches them. It still sees the array and the settings of its start
$ awk 'BEGIN { for (i = 1; i <= 9000; i++) a[(i % 2 ? "k" : "K") i] = i % 3; PROCINFO["sorted_in"] = "@val_num_desc"; for (k in a) { if (++n == 1) { delete a; IGNORECASE = 1 }; if (n % 3000 < 2 || n == 4500) printf "%s ", k }; print n }'
k995 K1004 k997 k1 K10 k999 K1002 9000
$ awk 'BEGIN { for (i = 1; i <= 70000; i++) a[i] = i * 7919 % 70001; n = asort(a); for (i = 2; i <= n; i++) bad += a[i - 1] > a[i]; print n, bad, a[1], a[n] }'
70000 0 1 70000
