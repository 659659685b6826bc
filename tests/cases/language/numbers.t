# Arithmetic, and conversion between numbers and strings.

# Arithmetic, infinity and NaN
$ awk 'BEGIN { print 2^31, 2^53, 1e16, 0.1 + 0.2, 1/3, 1e-5, 123456789.5, -7 % 3, int(-3.9), 100000 * 100000 }'
2147483648 9007199254740992 10000000000000000 0.3 0.333333 1e-05 1.23457e+08 -1 -3 10000000000
$ awk 'BEGIN { print 1.1 ^ 10 == 1.1 ^ 10, 2 ^ 0.5, 0 ^ 0, 2 ^ 1024, -7 % 7, 7 % -3, 5.5 % 2, 1e20 % 3; printf "%.17g\n", 1.1 ^ 17 }'
1 1.41421 1 +inf 0 1 1.5 1
5.0544702849929433
$ awk 'BEGIN { n = -log(0); n -= n; print (n == n), (n != n), (n < 1), (n >= 1), !(n < 1); if (n < 1) print "no"; else print "else" }'
0 1 0 0 1
else
$ echo 'nan inf -inf +nan infinity' | awk '{ print $1 + 0, $2 + 0, $3 + 0, $4 + 0, $5 + 0, -log(0) }'
0 0 -inf +nan 0 +inf

# CONVFMT and OFMT
$ awk 'BEGIN { CONVFMT = "%.2f"; OFMT = "%.1f"; x = 3.14159; a[x]; a[12]; print x, x "", 12 "", ("3.14" in a), ("12" in a) }'
3.1 3.14 12 1 1
$ awk 'BEGIN { CONVFMT = "%d"; OFMT = "%e"; x = 2.5; print x, x "", 1e6 }'
2.500000e+00 2 1000000
$ echo 22 7 | awk '{ OFMT = "%.2f"; $0 = $1 / $2; print }'
3.14

# Octal and hexadecimal text
$ echo '011 0x11 9' | awk '{ print strtonum($1), strtonum($2), strtonum("011"), $1 + 0 }'; echo '011 0x11 09' | awk -n '{ print $1 + 0, $2 + 0, $3 + 0 }'
11 17 9 11
9 17 9
$ echo '0x1A inf nancy' | awk --posix '{ print $1 + 0, $2 + 0, $3 + 0 }'
26 +inf +nan
$ awk 'BEGIN { print strtonum("0x1.8p2"), strtonum("0x3p-1") }'
6 1.5

# Bit operations
$ awk 'BEGIN { print and(12, 10), or(1, 2, 4), xor(5, 1), lshift(1, 40), rshift(256, 4), strtonum("0x1f"), strtonum("017"), 0x10, 011 }'
8 7 4 1099511627776 16 31 15 16 9
$ awk 'BEGIN { print compl(0), compl(5), lshift(1, 63), rshift(8, 1.9), xor(1, 2, 4), and(2^53 + 2, 2) }'
9007199254740991 18014398509481978 9223372036854775808 4 7 2

# rand and srand
$ awk 'BEGIN { srand(7); a = rand(); b = srand(7); print (a == rand()), b, (a >= 0 && a < 1) }'
1 7 1

# PROCINFO["prec_max"] without -M
$ printf '7\n3\n9\n' | awk 'BEGIN { low = PROCINFO["prec_max"] } $1 < low { low = $1 } END { print low }'
3
