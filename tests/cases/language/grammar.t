# Expressions and statements that are hard to parse.

# Division against regexes, signs against concatenation, and other precedence
$ awk 'BEGIN { a = 6; b = 2; print a /b/ 1, a -1, a " " -1, 2^3^2, -2^2, 2^-1, !a + 1, 1 - -1 }'
3 5 6-1 512 -4 0.5 1 2
$ echo a=b | awk '/=/ { x = 8; x /= 2; if (x) /=/ && n++; print x, n }'
4 1
$ echo a/b | awk '/[/]/ { print "slash" } $0 ~ /a\/b/ { print "escaped" }'
slash
escaped
$ awk 'BEGIN { a[1, 2]; print (1, 2) in a, ((2, 1) in a), !(1 in a), 1 in a ? "y" : "n" }'
1 0 1 n
$ awk 'BEGIN { 1 && x = 5; 0 || y = 6; z = 1 ? p = 7 : q = 8; print x, y, z, p, q }'
5 6 7 7 
$ echo 3 5 7 | awk '{ i = 1; print $i++, i, $1; print $++i, $NF--, $3, $(NF-1), -$1, $$0 }'
3 1 4
5 7 6 5 -4 
$ echo abc | awk '{ print length, length(), length $0, length + 1; if (length > 2) print "long" }'
3 3 3abc 4
long
$ awk 'function f(a,  b) { return a b } func g(x) { return x x } BEGIN { v = "v"; print f(1) g(2), v (3), 1e2, .5, 1., 1e, 3 ** 2 }'
122 v3 100 0.5 1 1 9
$ echo 'a = d' | awk '{ c = "-"; print $/= b/ c /= d/ }'
a = d-1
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
$ echo '2 7 9' | awk '{ at = 1; $$at++; print }'
3 7 9

# print and getline beside redirections
$ awk 'BEGIN { print (1)(2); print (1, 2); print (1 > 2) ? "y" : "n"; print(1)+2; printf("%s-%s\n", 1, 2) }'
12
1 2
n
3
1-2
$ awk 'BEGIN { f = "out"; print 1, 2 > f ".txt"; close("out.txt"); getline l < "out.txt"; print l }'
1 2
#case skips windows: its commands are for sh
$ awk 'BEGIN { while ("echo a; echo b" | getline line > 0) s = s line; "echo " "c" | getline t; print s, t }'
ab c
$ printf 'a\nb\nc\n' > f; awk 'BEGIN { getline x < "f"; getline a[1] < "f"; getline $2 < "f"; print x a[1] $0; print (getline < "f" > 0), getline < "f" "z" }'
ab c
0 0z
$ awk 'BEGIN { x = "echo 5" | getline y + 1; print x, y; print ("echo 6" | getline z) z }'
2 5
16
$ echo pear | awk 'function tag() { return "!" } BEGIN { print getline tag(); print }'
1!
pear

# Newlines, comments and empty statements
$ printf 'BEGIN {\n if (0)\n\n print 1;\n # note\n\n else\n print 2\n do\n i++\n while (i < 2 &&\n 1)\n print i,\n "a" \\\n "b"\n}\n' > p.awk; awk -f p.awk
2
2 ab
$ awk 'BEGIN { if (1) if (0) print 1; else print 2; for (;;) break; for (; i < 2; print i) i++; while (j++ < 2); print j };END{}' </dev/null
2
1
2
3
$ printf 'BEGIN {\r\n  print "crlf"\r\n}\r\n' > p.awk; awk -f p.awk
crlf
$ awk 'BEGIN { if (1) do x++; while (x < 3); print x; do { y++ } while (y < 2); print y; do { do z++; while (z % 2) } while (z < 4); print z }'
3
2
4
$ printf 'function f(a,\n b)\n\n{ return a ?\n b :\n 0 }\nBEGIN { for (i = 0;\n i < 1;\n i++)\n print f(1,\n 2) }' > p; awk -f p
2

# Constants
$ awk 'BEGIN { print 1e3, 0x1F, 017, 018, 00.5, 1.e1, 1e }'
1000 31 15 18 0.5 10 1
$ awk 'BEGIN { print length("\x41\x4g\101\1011\a"), "\x" "z", "a\/b" }' 2>&1
rawk: command line:1: warning: `\x` is not an escape sequence, and stands for a plain `x`
    BEGIN { print length("\x41\x4g\101\1011\a"), "\x" "z", "a\/b" }
                                                 ^
7 xz a/b
$ awk 'BEGIN { print 0x1.8p2 }'
6
