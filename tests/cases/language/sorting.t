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
