# The language, beyond posix.t and gawk.t. Expected output comes from gawk 5.2.1.

# Grammar
$ echo 'a = d' | awk '{ c = "-"; print $/= b/ c /= d/ }'
a = d-1
$ awk 'BEGIN { if (1) do x++; while (x < 3); print x; do { y++ } while (y < 2); print y; do { do z++; while (z % 2) } while (z < 4); print z }'
3
2
4
$ awk 'BEGIN { a[1]; print 1 in a == 1, 2 in a ~ 0, (1 in a) (2 in a); x = y == 0; print x; 0 == z = 0; print z }'
1 1 10
1
0
$ awk 'BEGIN { x = 1; y = 2; print x++ y, x ++y, x - -y, x !y, !x y, - - x, 1 " " ++x; print -x ^ 2, !x ^ 0, 2 ^ -x ^ 0 }'
12 22 5 30 02 3 1 4
-16 0 0.5
$ echo 2 5 7 | awk '{ i = 1; print $i^2, $(i)++, $1, $length("ab")--, $2, $+i, $!0; $$i++++; print }'
4 2 3 5 4 3 3
4 4 8
$ echo 1 2 3 | awk '{ i = 1; $+i++; print i, $0; $-0 = "z"; print }'
2 1 2 3
z
$ printf 'a\nb\nc\n' > f; awk 'BEGIN { getline x < "f"; getline a[1] < "f"; getline $2 < "f"; print x a[1] $0; print (getline < "f" > 0), getline < "f" "z" }'
ab c
0 0z
$ awk 'BEGIN { x = "echo 5" | getline y + 1; print x, y; print ("echo 6" | getline z) z }'
2 5
16
$ awk 'function f(and, gensub) { return and gensub } BEGIN { print f(1, 2), and(6, 3) }'
12 2
$ printf 'function f(a,\n b)\n\n{ return a ?\n b :\n 0 }\nBEGIN { for (i = 0;\n i < 1;\n i++)\n print f(1,\n 2) }' > p; awk -f p
2
$ awk 'BEGIN { switch ("b") { case "a": case "b": s = s 1; default: s = s 2; case -1: s = s 3; break; case 4: s = s 4 } print s }'
123
$ awk 'BEGIN { for (i = 0; i < 4; i++) { switch (i) { case 1: continue; case 2: break; default: s = s "d" } s = s i } print s }'
d02d3
$ awk 'BEGIN { print 1e3, 0x1F, 017, 018, 00.5, 1.e1, 1e }'
1000 31 15 18 0.5 10 1
$ awk 'BEGIN { print length("\x41\x4g\101\1011\a"), "\x" "z", "a\/b" }' 2>/dev/null
7 xz a/b

# Order of evaluation
$ awk 'BEGIN { i = 0; a[i++] = i; print a[0]; x = 1; x += x++; print x; y = 1; print y + y++ y }'
0
3
22
$ awk 'function f() { s = "z"; return "f" } BEGIN { s = "a"; s = s f(); print s; s = s s s; print s; t = s; s = s "x"; t = t "y"; print s, t }'
af
afafaf
afafafx afafafy
$ awk 'BEGIN { s = "a long string of some length"; t = s "1"; u = t "2"; v = t "3"; t = t "4"; print u; print v; print t }'
a long string of some length12
a long string of some length13
a long string of some length14

# Values
$ awk 'BEGIN { print 1.1 ^ 10 == 1.1 ^ 10, 2 ^ 0.5, 0 ^ 0, 2 ^ 1024, -7 % 7, 7 % -3, 5.5 % 2, 1e20 % 3; printf "%.17g\n", 1.1 ^ 17 }'
1 1.41421 1 +inf 0 1 1.5 1
5.0544702849929433
$ awk 'BEGIN { n = -log(0); n -= n; print (n == n), (n != n), (n < 1), (n >= 1), !(n < 1); if (n < 1) print "no"; else print "else" }'
0 1 0 0 1
else
$ echo ' 1 |1e3|.5.|+|-.5e1|0x10|1e400|١' | awk -F'|' '{ for (i = 1; i <= NF; i++) printf "%s:%s ", typeof($i), $i + 0; print "" }'
strnum:1 strnum:1000 string:0.5 string:0 strnum:-5 string:0 strnum:+inf string:0 
$ awk 'BEGIN { a[9]; a[10]; for (k in a) print k, (k < 10), typeof(k); b["x"]; b[9]; for (k in b) if (k != "x") print (k < 10) }'
9 1 string
10 0 string
0
$ awk 'BEGIN { a[1e15]; a[0.1 + 0.2]; a[-1]; a[1e3]; a[u]; print ("1000000000000000" in a), ("0.3" in a), ("-1" in a), ("1000" in a), ("" in a), length(a) }'
1 1 1 1 1 5
$ awk 'BEGIN { CONVFMT = "%d"; OFMT = "%e"; x = 2.5; print x, x "", 1e6 }'
2.500000e+00 2 1000000
$ awk 'BEGIN { x = mkbool(2); print x, typeof(x), x + 1, typeof(x + 0); y = z; print typeof(y), typeof(z); r = @/a/; r = r ""; print typeof(r) }'
1 number|bool 2 number
unassigned unassigned
string
$ echo '011 0x11 9' | awk '{ print strtonum($1), strtonum($2), strtonum("011"), $1 + 0 }'; echo '011 0x11 09' | awk -n '{ print $1 + 0, $2 + 0, $3 + 0 }'
11 17 9 11
9 17 9
$ echo '0x1A inf nancy' | awk --posix '{ print $1 + 0, $2 + 0, $3 + 0 }'
26 +inf +nan
$ awk 'BEGIN { print compl(0), compl(5), lshift(1, 63), rshift(8, 1.9), xor(1, 2, 4), and(2^53 + 2, 2) }'
9007199254740991 18014398509481978 9223372036854775808 4 7 2

# printf
$ awk 'BEGIN { printf "%5s|%-+5d|% 05d|%#x|%#X|%#o|%+.2e|%G|%a|%5c|%-3c|%.3d|%.0d|%5%|%z\n", "é", 1, 2, 255, 255, 0, 12345.678, 1e-10, 1.5, "éx", 65, 7, 0 }'
    é|+1   | 0002|0xff|0XFF|0|+1.23e+04|1E-10|0x1.8p+0|    é|A  |007||%|%z
$ awk 'BEGIN { printf "%x %u %o %d %i %x|%5.1f %.10g %#.3g %#.0f %08.2f %-8.2e|\n", -1, -1, -1, -0.5, 1e18, 2^70, 0.25, 0.1, 1, 1, -1.005, 1 }'
ffffffffffffffff 18446744073709551615 1777777777777777777777 0 1000000000000000000 1.18059e+21|  0.2 0.1 1.00 1. -0001.00 1.00e+00|
$ awk 'BEGIN { printf "%*3$s|%2$-*3$.*4$s|\n", 1, 2, 3 }' 2>/dev/null; awk 'BEGIN { printf "%1$*3$s|%2$-*3$.*4$s|\n", "a", "bcd", 4, 2 }'
   a|bc  |
$ awk 'BEGIN { n = -log(0); printf "%d %f %e %G %s\n", n, -n, n, n, n }'
+inf -inf +inf +INF +inf
$ awk 'BEGIN { printf "%g %g %g %g %g %g %g\n", 100000, 1000000, 999999.5, 0.0001, 0.00009999995, 0.5, 123456.5 }'
100000 1e+06 1e+06 0.0001 0.0001 0.5 123456
$ echo '65 x' | awk '{ printf "%c%c%c%c\n", $1, $2, $1 "", 8364 }'
Ax6€

# Fields
$ echo 'a  b' | awk -v OFS=- '{ sub(/x/, "y", $4); print NF, $0; $1 = $1; print }'
4-a  b
a-b--
$ echo 10 | awk '{ print ($0 < 9); $1 = $1; print ($0 < 9), ($1 < 9), typeof($0) }'
0
1 0 string
$ echo 'a b c' | awk '{ $2 = ""; print NF, $0; $0 = $0; print NF; NF++; print $0 "|"; NF = 0; print "[" $0 "]"; $3 = 1; print }'
3 a  c
2
a c |
[]
  1
$ echo '1 2' | awk '{ $1 = 0.1 + 0.2; CONVFMT = "%.2f"; print; $2 = 1 / 3; print; print $2; $0 = 10; print ($0 < 9), NF }'
0.30 2
0.30 0.33
0.333333
0 1
$ echo 'a:b:c:d' | awk -F: -v OFS=: '{ $3 = "x"; print; $7 = "y"; print; NF = 2; print; OFS = "-"; $1 = $1; print }'
a:b:x:d
a:b:x:d:::y
a:b
a-b
$ echo 'aXbxc' | awk 'BEGIN { IGNORECASE = 1; FS = "x" } { print NF; FS = "[x]"; $0 = $0; print NF, split($0, p, "x") }'
2
3 2
$ echo 'añb' | awk -v FS= '{ print NF, $2 }'; echo 'añbñc' | awk -F ñ '{ print NF, $3 }'; echo 'abc' | awk -F 'x*' '{ print NF }'
3 ñ
3 c
1
$ printf 'abcdef\nab\n\n' | awk -v 'FIELDWIDTHS=2 1:2 3' '{ print NF, $2, PROCINFO["FS"] }'
3 de FIELDWIDTHS
1  FIELDWIDTHS
0  FIELDWIDTHS
$ printf 'a,,\n,\n\n' | awk -v 'FPAT=[^,]*' '{ print NF }'
3
2
0
$ awk 'BEGIN { n = split(" a  b ", f, " ", s); print n, length(s[0]), length(s[1]), length(s[2]); n = split(":a:", f, ":", s); print n, length(s), (0 in s) }'
2 1 2 1
3 2 0
$ awk 'BEGIN { n = patsplit("ab12cd", f, /[a-z]+/, s); print n, (0 in s), s[1], (2 in s), length(s); print split("abc", f, //), split("a.b", f, /./) }'
2 1 12 1 3
3 4
$ printf 'a\n\n\nb\nc\n' | awk -v RS= '{ print NF, length(RT) }'; printf 'a1b22' | awk -v 'RS=[0-9]+' '{ print $0 "<" RT ">" }'
1 3
2 1
a<1>
b<22>
$ printf 'a\nb\n' | awk -v 'RS=^$' '{ print NR, length($0) }'; printf 'xaxb' | awk -v 'RS=^x' '{ print NR ":" $0 }'
1 4
1:
2:axb
$ printf 'a\nb;c;d\n' | awk 'NR == 1 { RS = ";" } { printf "[%s]", $0 } END { print "" }'
[a][b][c][d
]
$ printf 'a\nb\nc\n' | awk 'NR == 1 { NR = 10 } { print NR, FNR }'
10 1
11 2
12 3

# Arrays and functions
$ awk 'function f(a) { a[1] = 1 } BEGIN { f(x[1]); f(x[2][3]); print isarray(x[1]), length(x[2][3]); for (k in x[2]) print k }'
1 1
3
$ awk 'function t(v) { return isarray(v) ? length(v) : v } BEGIN { a[1]; a[2]; print t(a), t("s"), "[" t(u) "]" }'
2 s []
$ awk 'function f(a) { delete b; a[1] = 1; return length(a) } BEGIN { b[1][1]; print f(b[1]), length(b) }'
1 0
$ awk 'BEGIN { for (i = 1; i <= 3; i++) a[i]; for (k in a) { delete a; a["n" k]; s = s k } print s, length(a) }'
123 1
$ awk 'function first(a,  k) { for (k in a) return k } BEGIN { a[5]; for (i in a) for (j in a) print first(a) first(a) }'
55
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
$ awk 'function add(a, b) { return a + b } BEGIN { f = "add"; print @f(1, 2); f = "split"; print @f("a b", p), p[2]; f = "match"; print @f("xab", "a."), RLENGTH; f = "length"; print @f(p) }'
3
2 b
2 2
2
$ awk 'BEGIN { a[1] = 5; SYMTAB["a"][2] = 6; print a[2], ("a" in SYMTAB), ("zz" in SYMTAB); n = 1; SYMTAB["n"]++; print n }'
6 1 0
2
$ awk -e '@namespace "n"; function f() { return v } BEGIN { v = 1; awk::v = 2; ALL = 3 }' -e 'BEGIN { print v, n::v, n::f(), ALL }'
2 1 1 3

# Strings
$ awk 'BEGIN { s = "hello"; print substr(s, -1, 3), substr(s, 1.9, 2.9), substr(s, 5, 1e300), substr(12345, 2, 2), index(s, ""), length(1 / 4) }'
hel he o 23 1 4
$ awk 'BEGIN { s = "aaa"; print gensub(/a/, "b", 2, s), gensub(/a/, "b", 5, s), gensub(/(x)?a/, "[\\1\\\\\\&&]", "G", s); t = "x"; sub(/x/, "\\\\\\\\ \\\\ \\q \\\\\\&", t); print t }'
aba aaa [\&a][\&a][\&a]
\\ \\ \q \&
$ awk --posix 'BEGIN { t = "x"; sub(/x/, "\\\\ \\q \\\\&", t); print t }'
\ \q \x
$ awk 'BEGIN { print toupper("ßéǆ"), tolower("ÉİΣ") == tolower("éİΣ"); IGNORECASE = 1; print index("ÉÉa", "éA"), ("É" == "é"), ("a" < "B") }'
ßÉǄ 1
2 1 1
$ awk 'BEGIN { match("né=ça", /(.*)=(.)/, m); print m[1, "length"], m[2, "start"], m[0], length(m); match("x", /y/, m); print length(m) }'
2 4 né=ç 9
0

# Time
$ awk 'BEGIN { print strftime("%c|%x|%X|%D|%e|%j|%U|%V|%G|%u|%y|%p|%r|%s|%z|%Z|%Ey|%-d|%_H|%^a|%%|%q|%", 86400 * 365, 1) }'
Fri Jan  1 00:00:00 1971|01/01/71|00:00:00|01/01/71| 1|001|00|53|1970|5|71|AM|12:00:00 AM|31536000|+0000|GMT|71|1| 0|FRI|%|%q|%
$ TZ=Europe/Paris awk 'BEGIN { print mktime("2024 7 1 12 0 0"), mktime("2024 7 1 12 0 0 0"), mktime("2024 14 -3 25 61 0"), mktime("2024 7 1 12 0 0", 1), mktime("2024 1") }'
1719828000 1719831600 1738112460 1719835200 -1
$ awk 'BEGIN { print strftime("%H %Z", 0); ENVIRON["TZ"] = "JST-9"; print strftime("%H %Z", 0); PROCINFO["strftime"] = "x"; print strftime() }'
00 UTC
09 JST
x
