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
