# Files, commands and options. Expected output comes from gawk 5.2.1.

# The main input
$ echo a > f; echo b > g; awk 'BEGIN { ARGV[1] = ""; delete ARGV[2]; ARGV[5] = "g"; ARGC = 9 } { print FILENAME, ARGIND }' x y f
f 3
g 5
$ echo a > f; awk '{ print v, typeof(v) } END { print v }' 'v=1\t' f 'v=@/r/' f v=end
1	 strnum
r regexp
end
$ mkdir d; echo a > f; awk 1 d f 2>/dev/null
a
$ echo a > f; : > e; awk 'BEGINFILE { print "<" FILENAME, FNR, NF; if (++n == 3) nextfile } { print } ENDFILE { print ">" FILENAME, FNR }' f e f
<f 0 0
a
>f 1
<e 0 0
>e 0
<f 0 0
>f 0
$ seq 2 > f; awk 'BEGIN { while ((getline) > 0) print NR, FILENAME } ENDFILE { print "end" } END { print $0, (getline) }' f f
1 f
2 f
end
3 f
4 f
end
2 0
$ seq 3 > f; awk '{ exit 3 } ENDFILE { print "no" } END { print $0; exit }' f
1
[3]
$ seq 3 > f; awk 'function skip() { nextfile } { for (k in ENVIRON) skip() } END { print NR }' f f
2
$ awk 'BEGIN { exit 1 } END { print "end"; exit 258 }'
end
[2]

# Redirection
$ awk 'BEGIN { print "a" | "cat"; print "b" }' | cat
a
b
$ awk 'BEGIN { print "b"; print "a" | "sort"; print "c"; close("sort"); print "d" }' | cat
b
c
a
d
$ awk 'BEGIN { print system("kill -9 $$"), system(""); "exit 3" | getline; print close("exit 3"); print close("x"), ERRNO }'
265 0
3
-1 close of redirection that was never opened
$ awk 'BEGIN { print (getline < "nope"), ERRNO, PROCINFO["errno"]; print (getline < "/"), ERRNO }'
-1 No such file or directory 2
-1 Is a directory
$ awk 'BEGIN { print 1 > "f"; print 2 >> "f"; print fflush("f"), fflush("g"), fflush(); getline a < "f"; getline b < "f"; print a b }' 2>/dev/null
0 -1 0
12
$ awk 'BEGIN { print "x" > "/dev/fd/3"; getline l < "/dev/fd/4"; print l > "/dev/stdout" }' 3>f 4<&0; cat f
(empty)
x
$ awk 'BEGIN { c = "cat"; for (i = 1; i <= 2; i++) { print i |& c; c |& getline l; print l } print close(c) }'
1
2
0
$ awk 'BEGIN { c = "tr a b"; PROCINFO[c, "pty"] = 1; print "a" |& c; c |& getline l; print l; close(c) }'
b
$ awk 'BEGIN { c = "sleep 1"; PROCINFO[c, "READ_TIMEOUT"] = 20; print (c | getline), ERRNO }'
-1 Connection timed out
$ awk 'BEGIN { PROCINFO["NONFATAL"]; print "x" > "/no/such"; print ERRNO }'
No such file or directory
$ awk 'BEGIN { print "x" > "/no/such"; print "not reached" }'
[2]
$ awk 'BEGIN { print "x" > "/dev/full"; print "kept" }'
kept
[2]
$ awk 'BEGIN { for (i = 0; i < 300000; i++) print i | "head -1"; print "not reached" }'
0
[2]
$ ulimit -n 20; awk 'BEGIN { for (r = 1; r <= 3; r++) for (i = 1; i <= 60; i++) { print r > ("f" i); fflush("f" i) } }'; cat f1 f60; cat f* | wc -l
1
2
3
1
2
3
180
$ V=old W=gone awk 'BEGIN { ENVIRON["V"] = "new"; delete ENVIRON["W"]; "echo $V $W" | getline l; print l }'
new

# Editing in place
$ echo a > f; echo b > g; chmod 640 f; awk -i inplace -v inplace::suffix=.bak 'BEGIN { print "begin" } { print $0 $0 } ENDFILE { print "tail" } END { print "end" }' f g; cat f g f.bak; stat -c %a f
begin
end
aa
tail
bb
tail
a
640
$ echo a > f; echo b > g; awk -i inplace '{ print "new" }' inplace::enable=0 f inplace::enable=1 g; cat f g
new
a
new
$ seq 2 > f; awk -i inplace '{ print "new"; x = 1 / (NR - 2) }' f; cat f
1
2

# Options
$ echo 'BEGIN { print ARGC, ARGV[1], ARGV[2] }' > p; awk -f p -q --what; awk -E p -v x=1; awk -f p -- -F x; awk -W exec=p a b
3 -q --what
3 -v x=1
3 -F x
3 a b
$ echo 'function f() { return 1 }' > lib.awk; awk -i lib -i lib.awk -e '@include "lib"' -e 'BEGIN { print f() }'
1
$ echo a:b | awk -bF: -vx=1 --field-sep : --ass y=2 -W source='{ print $2 x y }'
b12
$ echo 'atb' | awk -Ft '{ print NF }'; printf 'a\tb\n' | awk --traditional -Ft '{ print $2 }'
2
b
$ awk --traditional 'function gensub(x) { return x } BEGIN { switch = 011; print gensub(switch), "[" PROCINFO "]" }'
11 []
$ awk --posix 'BEGIN { print 2 ** 3 }' || awk --posix 'func f() {} BEGIN { f() }' || awk -c 'BEGIN { print @f() }' || echo refused
refused
$ awk -S 'BEGIN { print 1 > "f" }' || awk -S 'BEGIN { getline < "/etc/passwd" }' || awk -S 'BEGIN { "date" | getline }' || awk -S 'BEGIN { ARGV[ARGC++] = "/etc/passwd" } 1' || { ls; echo refused; }
refused
$ awk --lint 'BEGIN { print "runs" }' 2>/dev/null
runs
$ awk -v 1x=2 'BEGIN {}' || awk -v length=2 'BEGIN {}' || awk -f missing || echo refused
refused
$ awk -dvars 'BEGIN { x = 1; y = "s"; a[1] }'; grep '^[a-z]' vars
a: array, 1 elements
x: 1
y: "s"
$ awk ''; echo $?
0
