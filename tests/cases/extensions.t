# The extensions that are built in, and -M, beyond gawk_rest.t.

# Files
$ mkdir -p t/d; echo x > t/d/f; ln -s .. t/d/up; awk -l filefuncs 'BEGIN { p[1] = "t"; print fts(p, FTS_PHYSICAL, a), a["t"]["d"]["f"]["path"], a["t"]["d"]["up"]["stat"]["linkval"], a["t"]["."]["stat"]["type"]; print fts(p, FTS_LOGICAL, a), a["t"]["d"]["up"]["stat"]["type"]; print fts(p, 0, a), ERRNO }'
0 t/d/f .. directory
0 directory
-1 Invalid argument
$ : > f; chmod 4751 f; awk -l filefuncs 'BEGIN { stat("f", s); print s["pmode"]; print stat("none", s), length(s), ERRNO; print statvfs(".", s), (s["namemax"] > 0) }'
-rwsr-x--x
-1 0 No such file or directory
0 1
$ mkdir d; ulimit -n 16; awk -l filefuncs 'BEGIN { for (i = 0; i < 40; i++) { print 1 > i; fflush(i) }; chdir("d"); for (i = 0; i < 40; i++) print 2 > i; print 3 > "new" }'; cat 0; ls d
1
2
new
$ mkdir d; : > "$(printf 'd/a\nb')"; awk -l readdir -F/ 'BEGIN { RS = "a" } $3 == "f" { print length($2) } END { print NR }' d
3
3
$ printf 'a\nb\n' > f; awk -l readfile 'BEGIN { PROCINFO["readfile"]; print "[" readfile("none") "]", ERRNO } { print NR, NF }' f f
[] No such file or directory
1 2
2 2
$ for name in filefuncs readdir readfile rwarray inplace; do awk -S -l $name 'BEGIN { }' 2>&1; done | sed -n '1p;$='; awk -S -l ordchr 'BEGIN { print ord("é"), chr(233) }'
rawk: error: the sandbox does not allow the extension "filefuncs", which uses files
5
233 é

# Stored arrays. The sample is in version 1 of the format, and must open for ever.
$ awk -M -l rwarray 'BEGIN { print reada(ENVIRON["SAMPLES"] "/array-v1", a); for (k in a) if (!isarray(a[k])) print k, typeof(a[k]), a[k]; print a["inner"][1]["deep"], length(a["empty"]) }'
1
7 number 42
big number 1267650600228229401496703205376
third number 0.333333
text string é b
input strnum 1.50
regex regexp a+
flag number|bool 1
unset unassigned 
yes 0
$ head -c 60 "$SAMPLES/array-v1" > cut; printf 'rawk array\n\011' > new; echo x > other; awk -l rwarray 'BEGIN { for (i = 1; i < ARGC; i++) print reada(ARGV[i], a), length(a), ERRNO }' cut new other
0 0 the file is damaged or cut short
0 0 the file is in version 9 of the format, and needs a newer rawk
0 0 the file was not written by rawk's rwarray
$ awk -l rwarray 'BEGIN { x = 0.1; y = 2; a[1] = "t"; print writeall("s"), writea("/dev/full", a), ERRNO }'; awk -l rwarray 'BEGIN { y = 3; readall("s"); print x, y, a[1] }'
1 0 No space left on device
0.1 3 t

# Time and division
$ awk -l time -l intdiv 'BEGIN { print sleep(0.01), sleep(-1), strptime("2001-02-03 04", "%Y-%m-%d %H"), strptime("x", "%Y"); intdiv(-7.5, 2, r); print r["quotient"], r["remainder"] }'
0 -1 981172800 -1
-3 -1
$ awk 'BEGIN { print mktime("52671 12 25 12 26 40"), strftime("%s %F", -1e12), length(strftime("a\0%Y", 0)), "[" strftime("%Y", 1e300) "]" }'
1600000000000 -1000000000000 -29719-04-05 6 []

# Strings to translate
$ printf 'BEGIN { print _"a\\"b", dcgettext(x)\nprint dcngettext("one", "many", n), dcgettext("a\\"b") }' > p; awk -g -f p | tr '#' '%'
%: p:1
%: p:2
msgid "a\"b"
msgstr ""
(empty)
%: p:2
msgid "one"
msgid_plural "many"
msgstr[0] ""
msgstr[1] ""
(empty)

# Big numbers
$ awk -M 'BEGIN { x = 2^64; x++; x *= x; printf "%d %x %.3e %s\n", x, x, x, typeof(x); print x - 1 < x, -x % 10, int(1e20 / 3), lshift(1, 70) }'
340282366920938463500268095579187314689 100000000000000020000000000000001 3.403e+38 number
1 -9 33333333333333331968 1180591620717411303424
$ printf '%s\n' 18446744073709551617 18446744073709551616 9 | awk -M '{ a[NR] = $1 } END { asort(a); print a[1], a[2], a[3] }'
9 18446744073709551616 18446744073709551617
$ for mode in N U D Z A; do awk -M -v ROUNDMODE=$mode -v PREC=8 'BEGIN { printf "%.9f %.9f %.1f %s %s\n", 1 / 3, -1 / 3, 0.25, 16 ^ 0.25, 1 ^ 0.3 }'; done
0.333984375 -0.333984375 0.2 2 1
0.333984375 -0.332031250 0.3 2 1
0.332031250 -0.333984375 0.2 2 1
0.332031250 -0.332031250 0.2 2 1
0.333984375 -0.333984375 0.3 2 1
$ awk -M 'BEGIN { print 1e99999999, 1e-99999999, 2.0 ^ 1e30, exp(1e9); PREC = "many"; print 10 ^ 10 ^ 10 }' 2>&1; awk -M -v PREC=1e9 1 2>&1
+inf 0 +inf +inf
rawk: command line:1: warning: PREC cannot be "many", which is ignored
rawk: command line:1: error: an integer would be over the limit of 67108864 bits
    BEGIN { print 1e99999999, 1e-99999999, 2.0 ^ 1e30, exp(1e9); PREC = "many"; print 10 ^ 10 ^ 10 }
                                                                                         ^
rawk: error: PREC is over the limit of 4194304 bits
[2]
