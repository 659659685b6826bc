# Editing in place, with -i inplace.

# Backups, permissions and the variables of the inplace namespace
$ echo a > f; awk -i inplace '{ print toupper($0) }' f; cat f
A
$ echo x > f; awk -i inplace '{ print inplace::filename }' f; cat f
f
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

# END prints to standard output, and an operand that is no regular file does not stop the others
$ printf 'a\nSTOP\nc\n' > f; awk -i inplace '/STOP/ { exit } { print } END { print NR " lines read" }' f; echo --; cat f
2 lines read
--
a
$ echo 1 > f; awk -i inplace '{ print $0 "x" }' /dev/null f 2>&1; cat f
rawk: warning: "/dev/null" is not a regular file, and is not edited
1x

# gawk's own wrapper
#case needs gawk
$ echo 'port 80' > site.conf; awk -i /usr/share/awk/inplace.awk '{ $2 = 8080 } 1' site.conf; cat site.conf
port 8080
#case needs gawk
$ printf 'n\n1\n' > a; cp a b; awk -H -i /usr/share/awk/inplace.awk -v inplace::suffix=.old '{ print $1 + 1 } END { print "done" }' a b; cat a b b.old
done
n
2
n
2
n
1

# The file keeps what the program was not shown, and its separator
$ printf 'item,n\npen,1\n' > a.csv; awk -i inplace --csv -H --csv-output '{ @"n" *= 2; print }' a.csv 2>&1; cat a.csv
item,n
pen,2
$ printf 'Title\nold\n' > a.txt; awk -i inplace --skip-lines 1 '{ sub(/old/, "new") } 1' a.txt 2>&1; cat a.txt
Title
new
$ printf 'item;n\npen;1\n' > a.csv; awk -i inplace --csv -H --csv-output '{ @"n" = 1; print }' a.csv 2>&1; cat a.csv
item;n
pen;1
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
#case skips windows: its commands are for sh
$ printf 'a,b\n1,2\n' > f; cp f g; awk -i inplace --csv -H 'BEGINFILE { nextfile }' f; awk -i inplace --csv -H '{ print | "cat" } ENDFILE { close("cat") }' g; cat f g
a,b
a,b
1,2

# The file keeps its byte order mark, empty rows, each row's line end, and a line break inside quotes
$ printf '\357\273\277Title\r\n\r\nsep=;\r\na;b\r\n;\r\n"x\ny";1\r\n\r\nz;2\n\032' > f; cp f g; awk -i inplace --csv -H --skip-lines 1 '{ $2 = $2; print }' f; cmp f g && echo same
same
$ printf 'a,b\r1,2\r' > f; awk -i inplace --csv -H '{ printf "%s,%s\n", $2, $1 }' f; tr '\r' '|' < f; echo
a,b|2,1|
#case skips windows: text mode drops the CR of CRLF
$ printf '\357\273\277"a,b",c\r\n' > f; awk -i inplace --csv '{ print $2, $1; print $2 "," $2 }' f; od -An -c f | tr -s ' '
 357 273 277 c , " a , b " \r \n c , c \r
 \n
$ printf 'k\r\na\r\nb\r\n' > f; awk --table -i inplace '{ @"n" = NR; print }' f; tr '\r' '~' < f
k,n~
a,1~
b,2~
$ printf '{"a":1}\r\n\r\noops\r\n' > f; awk --jsonl -i inplace '{ @"a"++; print }' f 2>&1; tr '\r' '~' < f
rawk: f:3: warning: "oops" is not a JSON object, so it has no members
rawk: warning: 1 line was not a JSON object
{"a":2}~
~
oops~

# A program that writes the header itself gets no second one
$ printf 'a,b\n1,2\n' > t; awk -i inplace --csv -H 'FNR == 1 { print FIELDS[2] } { print @"b" }' t; cat t
b
2
$ for p in 'FNR == 1 { print "x", "y" } 1' 'BEGINFILE { print "x,y" } 1' '!n++ { print "a,b,c" } { print $0 ",3" }' '{ print "x", "y" }' 'FNR == 1 { print "# note" } 1'; do printf 'a,b\n1,a\n' > f; awk -i inplace --csv -H "$p" f; echo $(cat f); done
x,y 1,a
x,y 1,a
a,b,c 1,a,3
a,b x,y
a,b # note 1,a

# A file whose compression or encoding would be lost is refused
$ printf '\377\376a\000,\000b\000\n\000' > f; cp f g; awk -i inplace --csv 1 f 2>&1; cmp -s f g && echo intact
rawk: error: cannot edit "f" in place: it would lose its encoding
intact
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

# An error, a signal or running out of memory leaves the original, and no other file
$ seq 2 > f; awk -i inplace '{ print "new"; x = 1 / (NR - 2) }' f 2>&1; cat f
rawk: command line:1: error: division by zero (FILENAME=f FNR=2)
    { print "new"; x = 1 / (NR - 2) }
                         ^
1
2
$ seq 5000 > f; (trap '' XFSZ; ulimit -f 1; awk -i inplace '{ print $0, $0 }' f 2>&1); wc -l < f; ls -A
rawk: error: cannot write to "f": File too large
5000
f
$ seq 5000 > f; (trap '' XFSZ; ulimit -f 4; awk -i inplace 'BEGIN { PROCINFO["NONFATAL"] = 1 } { print; fflush() }' f 2>&1); wc -l < f
rawk: error: cannot write to "f": it is left as it was, after an earlier failure: File too large
5000
$ seq 3 > f; awk -i inplace '{ print "new"; system("kill -9 $PPID") }' f; cat f
1
2
3
$ for s in INT TERM HUP; do seq 3 > f; awk -i inplace -v s=$s '{ print "new"; "kill -" s " $PPID; sleep 1" | getline }' f; echo $? $(cat f) $(ls -A); done 2>/dev/null
130 1 2 3 f
143 1 2 3 f
129 1 2 3 f
$ seq 3 > f; ulimit -v 200000; awk -i inplace 'BEGIN { print "kept" } { print "new"; s = "x"; while (1) s = s s }' f 2>&1; echo $(cat f) $(ls -A)
kept
rawk: error: out of memory
1 2 3 f

# The new file is on the disk before it takes the old one's name
#case needs strace
$ echo a > f; strace -o trace -e trace=fsync,rename,renameat,renameat2 awk -i inplace 1 f; cut -c1-5 trace | head -2
fsync
renam

# Every signal that can be caught and ends the process removes the temporary file
#case skips threads jit jit-midway: it starts many processes
#case skips qemu: qemu keeps real-time signals for itself
#case skips musl: the shell sends glibc's RTMIN, which musl keeps for itself
$ ulimit -c 0; for s in ABRT ALRM BUS FPE ILL IO PROF PWR SEGV SYS TRAP USR1 USR2 VTALRM XCPU XFSZ RTMIN RTMAX; do echo old > f; awk -i inplace -v s=$s '{ print "new"; "kill -s " s " $PPID" | getline }' f; echo $(kill -l $?) $(cat f) $(ls -A); done 2>/dev/null
ABRT old f
ALRM old f
BUS old f
FPE old f
ILL old f
IO old f
PROF old f
PWR old f
SEGV old f
SYS old f
TRAP old f
USR1 old f
USR2 old f
VTALRM old f
XCPU old f
XFSZ old f
RTMIN old f
RTMAX old f
$ echo old > f; awk -i inplace '{ system("kill -USR1 " PROCINFO["pid"]); print "new" }' f 2>/dev/null; cat f; ls -A
old
f

# A signal that is ignored, or that does not end a process, lets the edit finish
$ echo old > f; (trap '' USR1; awk -i inplace '{ system("kill -USR1 $PPID; kill -WINCH $PPID"); print "new" }' f); cat f; ls -A
new
f

# A computed row that equals the header does not replace it
$ printf '1,2\n0,1\n' > f; awk --csv -H -i inplace '{ print $1 + 1, $2 + 1 }' f; cat f
1,2
1,2
$ printf 'name\nName\nBob\n' > f; awk --csv -H -i inplace '{ @"name" = tolower(@"name"); print }' f; cat f
name
name
bob
