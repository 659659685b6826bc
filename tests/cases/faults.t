# Nothing is lost, and nothing crashes. faults_with_tools.t has the cases that need other programs.

# Editing in place keeps what the program was not shown, and the file's separator and encoding
$ printf 'item,n\npen,1\n' > a.csv; awk -i inplace --csv -H --csv-output '{ @"n" *= 2; print }' a.csv 2>/dev/null; head -1 a.csv
item,n
$ printf 'Title\nold\n' > a.txt; awk -i inplace --skip-lines 1 '{ sub(/old/, "new") } 1' a.txt 2>/dev/null; head -1 a.txt
Title
$ printf 'item;n\npen;1\n' > a.csv; awk -i inplace --csv -H --csv-output '{ @"n" = 1; print }' a.csv 2>/dev/null; tail -1 a.csv
pen;1
$ printf '\377\376a\000,\000b\000\n\000' > f; cp f g; awk -i inplace --csv 1 f 2>/dev/null; cmp -s f g && echo intact
intact

# A program that writes the header itself gets no second one
$ printf 'a,b\n1,2\n' > t; awk -i inplace --csv -H 'FNR == 1 { print FIELDS[2] } { print @"b" }' t; cat t
b
2

# Editing in place: END prints to standard output, a failed write commits nothing, other operands are still edited
$ printf 'a\nSTOP\nc\n' > f; awk -i inplace '/STOP/ { exit } { print } END { print NR " lines read" }' f; echo --; cat f
2 lines read
--
a
$ seq 5000 > f; (trap '' XFSZ; ulimit -f 4; awk -i inplace 'BEGIN { PROCINFO["NONFATAL"] = 1 } { print; fflush() }' f 2>/dev/null); wc -l < f
5000
$ echo 1 > f; awk -i inplace '{ print $0 "x" }' /dev/null f 2>/dev/null; cat f
1x

# Running out of memory keeps earlier output, under threads and at the descriptor limit
$ seq 1500000 > f; ulimit -v 200000; for n in 245000 270000 320000 360000 400000 440000; do awk -j2 -v n=$n 'BEGIN { print "header" } $1 == 200000; $1 == n { s = "xxxxxxxxxxxxxxxxxxxxxx"; while (1) s = s s }' f 2>/dev/null; done | wc -l
12
$ ulimit -n 20; ulimit -v 400000; awk 'BEGIN { for (i = 0; i < 40; i++) print i > ("f" i); s = "xxxxxxxx"; while (1) s = s s }' 2>/dev/null; cat f* | wc -l
40

# Every built-in order is total
$ awk 'function f(x) { if (z) x[1] = 1 } BEGIN { for (i = 0; i < 300; i++) if (i % 2) f(a[i]); else a[i] = "v" (i * 37) % 101; PROCINFO["sorted_in"] = "@val_num_asc"; for (k in a) n++; print n }'
300

# No limit depends on the process's stack
$ ulimit -s 128; awk 'function c(i, v, j, w, t, u) { if (d++ < 47) { t[1] = 1; t[2] = 2; asort(t, u, "c") } return v - w } BEGIN { a[1] = 1; a[2] = 2; print asort(a, b, "c") }'
2

# Ctrl-C during system() ends the command alone
$ setsid -w awk 'BEGIN { print system("kill -INT 0; sleep 1"); print "cleanup" }'
258
cleanup

# A failed close, a broken FIFO and a closed standard stream are failures
$ mkfifo p; (exec 3<p) & awk 'BEGIN { printf "" > "p"; system("sleep .3"); print "lost" > "p" }' 2>/dev/null
[2]
$ awk 'END { print NR }' <&- 2>/dev/null
[2]

# A failed read is a value for getline and ENDFILE
$ (echo a; sleep 1) | awk 'BEGIN { PROCINFO["-", "READ_TIMEOUT"] = 300; while ((r = getline) > 0) print; print r, ERRNO }'
a
-1 Connection timed out
$ awk '{ print } ENDFILE { print ERRNO } END { print "end" }' /proc/self/mem
Input/output error
end

# The descriptor limit changes no result
$ ulimit -n 20; awk 'BEGIN { print "a" > "log"; for (i = 0; i < 40; i++) print i > ("f" i); system("mv log log.1"); print "b" > "log" }'; cat log.1 log
a
b
$ ulimit -n 20; TZ=Asia/Tokyo awk 'BEGIN { for (i = 0; i < 40; i++) print i > ("f" i); print strftime("%H", 0) }'
09

# Output is written before every wait, and the first Ctrl-D ends the input
$ mkfifo p; (sleep 1; cat out; echo x > p) & awk 'BEGIN { print "prompt"; getline l < "p" }' > out; wait
prompt

# Compressed files as their own tools read them: zero padding, skippable frames, xz and bzip2
$ (seq 3 | gzip; head -c 512 /dev/zero) > f; awk -z 'END { print NR }' f
3

# A compressed file or an archive that is not being decoded is named for what it is
$ seq 1000 | gzip > a.gz; awk 'END { print NR }' a.gz 2>&1 | grep -c -e ' -z' -e decompress
1
$ printf 'a,b\n1,2\n' | gzip > a.csv.gz; awk --csv -H '{ print @"a" }' a.csv.gz 2>&1 | grep -c -e gzip -e ' -z' -e '^1$'
1

# A row of one empty field stays a row
$ printf '""\n' | awk --csv --csv-output '{ $1 = $1; print }' | awk --csv '{ print NF }'
1

# Editing in place keeps marks, empty rows and each row's line end, and a line break inside quotes
$ printf '\357\273\277Title\r\n\r\nsep=;\r\na;b\r\n;\r\n"x\ny";1\r\n\r\nz;2\n\032' > f; cp f g; awk -i inplace --csv -H --skip-lines 1 '{ $2 = $2; print }' f; cmp f g && echo same
same
$ printf 'a,b\r1,2\r' > f; awk -i inplace --csv -H '{ printf "%s,%s\n", $2, $1 }' f; tr '\r' '|' < f; echo
a,b|2,1|
$ printf '\357\273\277"a,b",c\r\n' > f; awk -i inplace --csv '{ print $2, $1; print $2 "," $2 }' f; od -An -c f | tr -s ' '
 357 273 277 c , " a , b " \r \n c , c \r
 \n
$ printf 'a;b\n1;2\n' > f; awk -i inplace -F';' -H '{ @"b" = 5 } 1; END { print "x", "y" }' f; cat f
x y
a;b
1;5
$ printf 'a,b\n1,2\n' > f; awk -i inplace --csv -v OFS=: '{ $1 = $1 } 1' f; cat f
a:b
1:2
$ printf 'a,b' > f; awk -i inplace --csv -H 'ENDFILE { print 1, 2 }' f; cat f
a,b
1,2
$ printf 'a,b\n1,2\n' > f; cp f g; awk -i inplace --csv -H 'BEGINFILE { nextfile }' f; awk -i inplace --csv -H '{ print | "cat" } ENDFILE { close("cat") }' g; cat f g
a,b
a,b
1,2

# Which first line counts as the program's own header
$ for p in 'FNR == 1 { print "x", "y" } 1' 'BEGINFILE { print "x,y" } 1' '!n++ { print "a,b,c" } { print $0 ",3" }' '{ print "x", "y" }' 'FNR == 1 { print "# note" } 1'; do printf 'a,b\n1,a\n' > f; awk -i inplace --csv -H "$p" f; echo $(cat f); done
x,y 1,a
x,y 1,a
a,b,c 1,a,3
a,b x,y
a,b # note 1,a

# What editing in place cannot keep, it refuses
$ seq 3 | gzip > f; cp f g; awk -i inplace -z 1 f 2>&1; awk -i inplace 1 f 2>&1; cmp f g && ls -A
rawk: error: cannot edit "f" in place: it would lose its compression
rawk: error: "f" is compressed with gzip; -z decompresses it
f
g
$ printf 'caf\351\n' > f; awk -i inplace --encoding latin1 1 f 2>&1; printf '\377\376a\000' > f; awk -i inplace 1 f 2>&1
rawk: error: cannot edit "f" in place: it would lose its encoding
rawk: error: cannot edit "f" in place: it is UTF-16
[2]
$ echo a > f; awk -i inplace -z '{ print $0 $0 }' f; cat f
aa

# A signal, or running out of memory, leaves the original and no other file
$ for s in INT TERM HUP; do seq 3 > f; awk -i inplace -v s=$s '{ print "new"; "kill -" s " $PPID; sleep 1" | getline }' f; echo $? $(cat f) $(ls -A); done 2>/dev/null
130 1 2 3 f
143 1 2 3 f
129 1 2 3 f
$ seq 3 > f; ulimit -v 200000; awk -i inplace 'BEGIN { print "kept" } { print "new"; s = "x"; while (1) s = s s }' f 2>&1; echo $(cat f) $(ls -A)
kept
rawk: error: out of memory
1 2 3 f

# A failure that the program can no longer see, or does not look at, reaches the exit status
$ awk 'BEGIN { PROCINFO["NONFATAL"] = 1; print "x" > "/dev/full" }' 2>&1
rawk: error: cannot write to "/dev/full": No space left on device
[2]
$ awk 'ENDFILE { n++ }' /proc/self/mem 2>&1
rawk: error: cannot read "/proc/self/mem": Input/output error
[2]
$ awk 'BEGIN { while (r = getline) print r }' /proc/self/mem
-1
$ awk 'BEGIN { print "x" > "/dev/stderr" }' 2>&-
[2]

# Files that are read count against the descriptor limit no more than files that are written
$ for i in $(seq 40); do seq 9000 > f$i; done; ulimit -n 20; awk 'BEGIN { for (n = 1; n <= 9000; n++) for (i = 1; i <= 40; i++) s += ((getline x < ("f" i)) > 0) * x; print s }'
1620180000
$ ulimit -n 20; awk 'BEGIN { for (i = 0; i < 40; i++) { print i > "often"; print i > ("f" i) } system("mv often moved"); print "last" > "often" }'; tail -1 moved
last
$ ulimit -S -n 20; awk 'BEGIN { print "a" > "log"; for (i = 0; i < 40; i++) print i > ("f" i); system("mv log log.1"); print "b" > "log" }'; cat log.1
a
b

# The sandbox takes a zone by its name, and a library from the command line
$ awk -S 'BEGIN { ENVIRON["TZ"] = "JST-9"; print strftime("%H", 0); ENVIRON["TZ"] = "../../../etc/passwd"; strftime() }' 2>&1
09
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
    BEGIN { ENVIRON["TZ"] = "JST-9"; print strftime("%H", 0); ENVIRON["TZ"] = "../../../etc/passwd"; strftime() }
                                                                                                     ^
[2]
$ echo 'BEGIN { print "lib" }' > lib.awk; awk -S -i lib.awk '@include "lib"'; awk -S '@include "lib"' 2>&1 | head -1
lib
rawk: command line:1: error: the sandbox opens no file that the program names; load it with -i lib

# Each file that is not text is named once, and text that starts like one is text
$ printf '\004\042\115\030x\n' > a; printf 'PAR1\025\004\n' > b; printf 'PK\003\004xl/workbook.xml\n' > c; awk 'BEGIN { getline < "a"; close("a") } END { print NR }' a b c 2>&1
rawk: warning: "a" is compressed with lz4, which rawk does not read; pipe it through `lz4 -dc`
rawk: warning: "b" is a Parquet file, not text; export it as CSV
rawk: warning: "c" is an xlsx workbook, not text; save a sheet of it as CSV
3
$ printf 'PK\003\004\000\000\n' > t.xlsx; awk --csv -H 1 t.xlsx 2>&1
rawk: error: "t.xlsx" is an xlsx workbook, not text; save a sheet of it as CSV
[2]
$ for t in 'BZh9 is text' PAR1 'P*M' LZIP ']'; do echo "$t" | awk -z 1 2>&1; done
BZh9 is text
PAR1
P*M
LZIP
]
$ (seq 3 | gzip; echo junk) > f; awk -z 1 f 2>&1
1
2
3
rawk: error: cannot read "f": other bytes follow the gzip data
[2]

# In CSV output, only `print ""` writes an empty line
$ echo ,a | awk --csv --csv-output '{ print $1; print toupper($1); print ""; print $1, $1 }'
""
""
(empty)
,
