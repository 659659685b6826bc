# The rest of gawk. The right output is gawk 5.4.1's. Cases that need locales are in locales.t.

# Bundled extensions
$ awk '@load "ordchr"; BEGIN { print chr(ord("m") + 1) }'
n
$ awk -ltime 'BEGIN { print (gettimeofday() >= systime() - 1) }'
1
$ printf 12345 > blob; awk '@load "filefuncs"; BEGIN { stat("blob", about); print about["size"], about["type"] }'
5 file
$ printf 'x\ny\n' > body; awk '@load "readfile"; BEGIN { print length(readfile("body")) }'
4
$ awk '@load "fnmatch"; BEGIN { print fnmatch("*.c", "a.c", 0), fnmatch("*", ".a", FNM["PERIOD"]) == FNM_NOMATCH }'
0 1
$ mkdir d; touch d/f; awk -l readdir -F/ '$2 == "f" { print $2, $3 }' d
f f
$ awk -l rwarray 'BEGIN { a["k"][1] = 2.5; a[2] = "t"; writea("dump", a); reada("dump", b); print b["k"][1], b[2] }'
2.5 t
$ awk 'function ord(c) { return 1 } function stat() { return 2 } BEGIN { sleep = 3; print ord(), stat(), sleep }'
1 2 3
$ echo x > f; awk -i inplace '{ print inplace::filename }' f; cat f
f

# Arbitrary precision
$ echo 1585841080431321089 | awk -M '{ print $1 + 1 }'
1585841080431321090
$ awk -M 'BEGIN { print 2 ^ 100, 2 ^ 100 % 7, and(2 ^ 70 + 5, 2 ^ 70 + 4); a[2 ^ 64 + 1]; for (k in a) print k }'
1267650600228229401496703205376 2 1180591620717411303428
18446744073709551617
$ awk -M -v PREC=200 'BEGIN { printf "%.50f %.40f\n", 4 * atan2(1, 1), sqrt(2) }'
3.14159265358979323846264338327950288419716939937511 1.4142135623730950488016887242096980785697
$ awk -M -v PREC=quad -v ROUNDMODE=Z 'BEGIN { printf "%.36f\n", 2 / 3 }'
0.666666666666666666666666666666666634
$ printf '7\n3\n9\n' | awk 'BEGIN { low = PROCINFO["prec_max"] } $1 < low { low = $1 } END { print low }'
3

# gettext
$ awk 'BEGIN { TEXTDOMAIN = "t"; bindtextdomain("."); print dcgettext("one"), dcngettext("file", "files", 2) }'
one files

# Shortest-match repetition, of POSIX.1-2024
$ awk 'BEGIN { s = "<i>one</i>"; sub(/<.+?>/, "", s); print s }'
one</i>
$ awk 'BEGIN { s = "k=\"a\" j=\"b\""; n = gsub(/".*?"/, "S", s); print n, s }'
2 k=S j=S
$ awk 'BEGIN { match("aaab", /(a+?)(a*)b/, m); print m[1], m[2]; match("aaaa", /a{2,3}?/); print RLENGTH; match("ab", /ab??/); print RLENGTH }'
a aa
2
1

# Language
$ printf '9\n100\n' | awk '{ seen[$1] } END { for (k in seen) if (k > top) top = k; print top }'
9
$ echo 'function twice(n) { return 2 * n }' >lib.awk; printf '@namespace "calc"\n@nsinclude "lib.awk"\nBEGIN { print calc::twice(4) }\n' >main.awk; awk -f main.awk
8
$ awk 'BEGIN { print 0x1.8p2 }'
6
$ awk 'BEGIN { print strtonum("0x1.8p2"), strtonum("0x3p-1") }'
6 1.5
$ awk 'BEGIN { if (0) share = 7 / 0; print "ran" }'
ran
$ echo 22 7 | awk '{ OFMT = "%.2f"; $0 = $1 / $2; print }'
3.14
$ echo '2 7 9' | awk '{ at = 1; $$at++; print }'
3 7 9
$ echo pear | awk 'function tag() { return "!" } BEGIN { print getline tag(); print }'
1!
pear
$ awk 'BEGIN { NR = "007"; FNR = "none"; NF = "2 cols"; print NR, FNR, NF }'
007 none 2 cols
$ printf 'u\nv\n' | awk 'BEGIN { FNR = 10 } { print FNR }'
11
12
$ awk 'BEGIN { IGNORECASE = 1; split("pear Quince apple", w); asort(w, o, "@val_num_asc"); print o[1], o[2], o[3] }'
apple pear Quince
$ awk 'BEGIN { print ("৴" ~ /[[:alpha:]]/), ("ǅ" ~ /[[:upper:]]/), toupper("ᾳ") }'
0 1 ᾼ

# Time
$ awk 'BEGIN { print mktime("9999 12 31 00 00 00"); print strftime("%F %T", 253402300799) }'
253402214400
9999-12-31 23:59:59
$ awk 'BEGIN { print strftime("%Y", 1600000000000) }'
52671
$ awk 'BEGIN { print strftime("[%10A][%10B][%6Z][%#b]", 0) }'
[  Thursday][   January][   UTC][JAN]

# Command line, environment and processes
$ ln -s "$(command -v awk)" gawk; if ./gawk --version | grep -q 'GNU Awk'; then echo usable; else echo 'install gawk'; fi
usable
$ echo 'one two' | awk -W posix_space '{ print $2 }' 2>/dev/null
two
$ awk -v width 'BEGIN { }'
[1]
$ echo row | awk -dvars.txt '{ }'; grep -E '^(FUNCTAB|RT|SUBSEP|SYMTAB):' vars.txt | sed 's/, [1-9][0-9] /, N /'
FUNCTAB: array, N elements
RT: "\n"
SUBSEP: "\034"
SYMTAB: array, N elements
$ GAWK_READ_TIMEOUT=100 awk 'BEGIN { print ("sleep 1; echo late" | getline reply) }' 2>/dev/null
-1
$ awk 'BEGIN { job = "read -r w </dev/tty; echo got $w"; PROCINFO[job, "pty"] = 1; print "key" |& job; job |& getline reply; print reply }' 2>/dev/null
got key
$ env -u AWKPATH awk 'BEGIN { print (ENVIRON["AWKPATH"] != "") }'
1

# mawk's spellings; gawk lacks them
$ echo ping | awk -Wi '{ print $1 }'
ping
$ echo pong | awk -W interactive,posix '{ print $1 }'
pong
