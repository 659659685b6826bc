# gawk's library is there without gawk
$ AWKPATH=/nowhere awk -i getopt -i ord -- 'BEGIN { while ((c = getopt(ARGC, ARGV, "ab:")) != -1) print c, Optarg "."; print ord("A") }' -a -b 7
a .
b 7.
65
$ AWKPATH=/nowhere awk -i getopt -- 'BEGIN { while ((c = getopt(ARGC, ARGV, "ab:c", "all,size:")) != -1) print c, Optarg ".", Optopt, Optind; print ARGV[Optind] }' -acb7 -xa --all --size=3 --size 4 --no -- -c 2>err; cat err
a . a 1
c . c 1
b 7. b 2
? 7. x 2
a . a 3
all . all 4
size 3. size 5
size 4. size 7
? 4. no 8
-c
x -- invalid option
no -- invalid option
$ AWKPATH=/nowhere awk -i getopt -- 'BEGIN { while (getopt(ARGC, ARGV, "b:") != -1); print Optarg }' -b7 f
7
$ AWKPATH=/nowhere awk -i join.awk -i join 'BEGIN { n = split("a b c", a); print join(a, 1, n), join(a, 2, n, SUBSEP), join(a, 1, 2, "-"), join(a, 3, 3) }'
a b c bc a-b c
$ AWKPATH=/nowhere awk -i ord -i round 'BEGIN { print ord("hi"), chr(65), round(2.5), round(-2.5), round(-0.2), round(1.4) }'
104 A 3 -3 0 1
$ printf '1\n0\n' | AWKPATH=/nowhere awk '@include "assert"; { assert($1, "zero") } END { print "not reached" }' 2>&1
-:2: assertion failed: zero
[1]
$ printf 'a\n\nb\n' > f; AWKPATH=/nowhere awk -i readfile 'BEGIN { printf "%s%s<%s>\n", readfile("f"), readfile("f"), readfile("none") }'
a
(empty)
b
a
(empty)
b
<>
#case skips windows: its commands are for sh
$ AWKPATH=/nowhere awk -i shellquote 'BEGIN { system("printf \"<%s>\" " shell_quote("it'\''s $HOME") " " shell_quote("")); print "" }'
<it's $HOME><>
$ AWKPATH=/nowhere awk -i isnumeric -i ctime 'BEGIN { print isnumeric(1), isnumeric(" 1e3 "), isnumeric("1 2"), isnumeric("x"), isnumeric(u), ctime(86400) }'
1 1 0 0 0 Fri Jan  2 00:00:00 UTC 1970
$ AWKPATH=/nowhere awk -i walkarray -i processarray 'function show(name, x) { print name, isarray(x) ? "array" : x } BEGIN { a[1] = "x"; a[2][1] = 0.5; walk_array(a, "a"); process_array(a, "a", "show", 1) }'
a[1] = x
a[2][1] = 0.5
a[1] x
a[2] array
a[2][1] 0.5

# A file on AWKPATH wins
$ echo 'function ord(s) { return "mine" }' > ord.awk; AWKPATH=. awk -i ord 'BEGIN { print ord("A") }'
mine
