# Numeric strings, unset values and typeof.

# Input that looks like a number compares as one
$ echo '10 9 1e1 +10. abc 0x1A . 1e' | awk '{ print ($1 > $2), ($1 "" > $2), ($1 == $3), ($1 == $4), ($5 > 1), $6 + 0, ($7 == 0), $8 + 0, ($9 == 0), ($9 == "") }'
1 0 1 1 1 0 0 1 0 1
$ echo '0.0' | awk '$1 { print "true" } !$1 { print "false" } { split($0, a); print (a[1] == 0), (substr($0, 1) == 0) }'
false
1 0
$ awk -v n=010 -v 's=a\tb' 'BEGIN { print (n == 10), n, s }'
1 010 a	b
$ echo ' 1 |1e3|.5.|+|-.5e1|0x10|1e400|١' | awk -F'|' '{ for (i = 1; i <= NF; i++) printf "%s:%s ", typeof($i), $i + 0; print "" }'
strnum:1 strnum:1000 string:0.5 string:0 strnum:-5 string:0 strnum:+inf string:0 
$ echo 10 | awk '{ print ($0 < 9); $1 = $1; print ($0 < 9), ($1 < 9), typeof($0) }'
0
1 0 string

# Unset values
$ awk 'BEGIN { print (x == 0), (x == ""), length(x), x + 0, x++, y--; print !"0", !"", !0 }'
1 1 0 0 0 0
0 1 1

# typeof, booleans and regex values
$ echo 1 x | awk '{ a[1]; print typeof($1), typeof($2), typeof(1), typeof(@/x/), typeof(a), typeof(u) }'
strnum string number regexp array untyped
$ awk 'BEGIN { re = @/b+/; s = "abbc"; sub(re, "-", s); print s, re; f = "toupper"; print @f("x") }'
a-c b+
X
$ awk 'BEGIN { x = mkbool(2); print x, typeof(x), x + 1, typeof(x + 0); y = z; print typeof(y), typeof(z); r = @/a/; r = r ""; print typeof(r) }'
1 number|bool 2 number
unassigned unassigned
string

# An element that has been read as a scalar
$ awk 'BEGIN { x = a[1] + 0; print typeof(a[1]) }'
unassigned
$ awk 'BEGIN { a[1]; if (a[2]); x = length(a[3]) isarray(a[4]); print typeof(a[1]), typeof(a[2]), typeof(a[3]), typeof(a[4]), typeof(a[5]), typeof(a[5]); x = a[5]; print typeof(a[5]) }'
unassigned unassigned untyped untyped untyped untyped
unassigned

# Such an element can still become an array, which gawk refuses
$ awk 'BEGIN { x = a[1] typeof(a[2]) a[2] typeof(a[3]); for (i = 1; i <= 3; i++) a[i]["k"] = i; print a[1]["k"], a[2]["k"], a[3]["k"] }'
1 2 3

# An element that `typeof` has created takes any scalar
$ seq 9 | awk 'BEGIN { t = typeof(n[1]) typeof(s[1]) typeof(m[1]) typeof(c[1]) typeof(r[1]) } { n[1]++; s[1] += $1 / 2; m[1] = max(m[1], $1); c[1] = c[1] $1; x = r[1] } END { print n[1], s[1], m[1], c[1], typeof(r[1]) }'
9 22.5 9 123456789 unassigned
