# What differs on Windows. The expected results follow gawk's manual. `tr` shows CR as R and LF as N.
#file only windows

# Text mode reads CRLF as LF, and writes LF as CRLF
$ printf 'a b\r\nc\rd\ne\r' > f; awk '{ print length($NF) }' f - < f | tr '\r\n' RN
1RN3RN2RN1RN3RN2RN (no newline)
$ awk 'BEGIN { print "a" > "f"; printf "b\r\n" >> "f"; print "c" > "/dev/stderr" }' 2> e; cat f e | tr '\r\n' RN
aRNbRRNcRN (no newline)
$ printf 'a\r\n\r\nb\r\nc\r\n' > f; awk -v RS= '{ print NF }' f
1
2
$ printf 'a\r\n' | gzip > f.gz; awk -z '{ print length }' f.gz
1
$ printf 'a\032b\r\nc\r\n' > f; awk '{ print length }' f
3
1
$ printf 'BEGIN { x = "a" \\\r\n"b\\\r\nc"\r\nprint x }\r\n' > p.awk; awk -f p.awk
abc

# BINMODE: 1 or "r" makes reads binary, 2 or "w" writes, and 3 or "rw" both
$ printf 'a\r\n' > f; for m in 0 1 2 3 r w rw wr ''; do awk -v BINMODE=$m 1 f | tr '\r\n' RN; echo; done
aRN
aRRN
aN
aRN
aRRN
aN
aRN
aRN
aRN
$ awk -v BINMODE=yes 'BEGIN { print "a" }' 2>e | tr '\r\n' RN; cat e
aNrawk: warning: BINMODE should be 0 to 3, "r", "w" or "rw"; any other string means 3

# An assignment in the program reaches neither the standard streams nor those that are open
$ printf 'a\r\n' > f; awk 'BEGIN { print "x" > "old"; BINMODE = 3; print "y" > "old"; print "z" > "new" } { print length }' f - < f | cat - old new | tr '\r\n' RN
2RN1RNxRNyRNzN (no newline)

# Named fields and formats of output have the same bytes as on Unix
$ printf 'a,b\r\n1,"x\r\ny\nz"\r\n' > f.csv; awk --table 1 f.csv | tr '\r\n' RN; echo; awk --table --to jsonl 1 f.csv | tr '\r\n' RN
a,bN1,"xRNyNz"N
{"a":1,"b":"x\r\ny\nz"}N (no newline)

# Threads read text mode as a stream, binary mode by ranges of the file, and small files whole
$ seq 20000 | sed 's/$/\r/' > f; for m in 0 1; do RAWK_CHUNK_SIZE=4000 RAWK_THREAD_TIMES=1 awk -j3 -v BINMODE=$m '{ n += length } END { print n }' f 2> e; grep -q 'in chunks' e && echo started; done
88894
started
108894
started
$ for i in 1 2 3 4 5 6; do printf 'ab\r\ncd\r\n' > f$i; done; for m in 0 1; do RAWK_CHUNK_SIZE=100 awk -j3 -v BINMODE=$m '{ n += length } END { print n }' f?; done
24
36

# Arguments, file names and the environment are Unicode, and text is UTF-8 unless the locale is C
$ echo é > 'né 日本.txt'; V=ü awk -v x=ж '{ print FILENAME, toupper(x $0 ENVIRON["V"]), length(x); print "z" > "日.out" }' 'né 日本.txt'; cat 日.out
né 日本.txt ЖÉÜ 1
z
$ echo é > f; env -u LC_ALL -u LC_CTYPE -u LANG awk '{ print length }' f; LC_ALL=C awk '{ print length }' f
1
2
$ awk 'BEGIN { print (getline < "a\377"), ERRNO }'
-1 Windows takes only names and commands that are UTF-8 and have no NUL
$ awk 'BEGIN { print ("PATH" in ENVIRON), ("Path" in ENVIRON), PROCINFO["platform"], ARGV[0], ENVIRON["AWKPATH"] }'
1 0 mingw rawk .;c:/lib/awk;c:/gnu/lib/awk
$ mkdir a b; echo 'BEGIN { print "found" }' > b/p.awk; AWKPATH='a;b' awk -f p; awk -f 'b\p.awk'
found
found

# Wildcards in operands. A bracket is an ordinary character, and a pattern without a match stays as it is
$ mkdir d1 d2; touch b.log A.LOG c.txt .h.log '[c].txt' d1/x.log d2/x.log d2/y; awk 'BEGIN { for (i = 1; i < ARGC; i++) print ARGV[i] }' '*.log' 'd?\x.log' 'd*/y' '[c].*' '*.none' 'v=*'
A.LOG
b.log
d1\x.log
d2\x.log
d2/y
[c].txt
*.none
v=*
$ touch README a a.log ab; awk 'BEGIN { for (i = 1; i < ARGC; i++) printf "%s ", ARGV[i]; print "." }' '*.*' 'a.*'
a a.log ab README a a.log .
$ echo '1*2' > f; awk -F '*' '{ print $2 }' '?'
2
$ mkdir 'my logs'; echo a > 'my logs/1.log'; awk '{ print FILENAME }' 'my logs\*.log'
my logs\1.log
$ touch a.log; awk 'BEGIN { p = "BEGIN { print ARGV[1], ARGV[2] }"; system("\"" PROCINFO["argv"][0] "\" \"" p "\" \"*.log\" a.*") }'
*.log a.log

# cmd passes single quotes on to rawk
$ awk "'{print" "\$1}'" 2>&1 | tail -n 1
cmd has no single quotes: put the program in double quotes, or in a file for -f

# Commands run under cmd
$ awk 'BEGIN { print "first"; print system("echo a&& exit 3"); ENVIRON["V"] = "set"; c = "echo %V%&& echo \"b c\""; while ((c | getline line) > 0) print line "|"; print close(c) }'
first
a
3
set|
"b c"|
0
$ awk 'BEGIN { c = "\"" PROCINFO["argv"][0] "\" -v BINMODE=1 \"{ print length } END { exit 4 }\""; print "ab" | c; print close(c); print "abc" |& c; close(c, "to"); c |& getline n; print n, close(c) }'
3
4
4 4
$ awk 'BEGIN { c = "\"" PROCINFO["argv"][0] "\" \"{ print toupper($0) }\""; for (i = 0; i < 2; i++) { print "a" i |& c; c |& getline line; print line } }'
A0
A1
$ awk 'BEGIN { c = "\"" PROCINFO["argv"][0] "\" 1"; PROCINFO[c, "READ_TIMEOUT"] = 50; print (c |& getline), ERRNO }'
-1 Connection timed out
$ awk 'BEGIN { c = "\"" PROCINFO["argv"][0] "\" \"BEGIN { while (1) print 1 }\""; c | getline x; print x, close(c) }'
1 141

# Devices and errors
$ mkdir d; awk 'BEGIN { print "a" > "/dev/null"; print "b" > "NUL"; print (getline < "/dev/null"), (getline < "none"), ERRNO, PROCINFO["errno"]; print (getline < "d"), ERRNO }'; ls
0 -1 No such file or directory 2
-1 Is a directory
d
$ awk -o/dev/stdout 'BEGIN{print}'
BEGIN {
	print
}

# An edit in place keeps the file's line ends, unless BINMODE says otherwise
$ printf 'a\r\nb\r\n' > crlf; printf 'a\nb\n' > lf; awk -i inplace -v inplace::suffix=.old '{ print $0 "x" }' crlf lf; cat crlf lf crlf.old | tr '\r\n' RN; echo; ls -A
axRNbxRNaxNbxNaRNbRN
crlf
crlf.old
lf
lf.old
$ printf 'a\r\nb\r\n' > f; awk -v BINMODE=2 -i inplace 1 f; tr '\r\n' RN < f
aNbN (no newline)
$ printf 'a\r\nb\r\n' > f; awk -i inplace '{ print; exit }' f; tr '\r\n' RN < f
aRN (no newline)

# A suffix that would make the backup's name mean the original, or no file, leaves the original whole
$ echo a > f; for s in ' ' . .. '::$DATA' :old '?'; do awk -i inplace -v "inplace::suffix=$s" '{ print "b" }' f 2>&1; done | uniq; cat f; ls -A
rawk: error: cannot write to "f": on Windows a backup's suffix cannot end in a period or a space, or have any of \/:*?"<>|
a
f

# A read-only file is not edited
$ echo a > f; awk 'BEGIN { system("attrib +r f") }'; awk -i inplace '{ print "b" }' f 2>&1 | grep -o 'it is read-only'; cat f; ls -A
it is read-only
a
f

# Under --csv, an edit in place and CSV output leave the line ends within a quoted cell alone
$ printf 'a\r\n"b\nc"\r\n' > f; printf 'a\n"b\r\nc"\n' > g; awk --csv -i inplace 1 f g; awk --csv --csv-output 1 g | cat f g - | tr '\r\n' RN
aRN"bNc"RNaN"bRNc"NaN"bRNc"N (no newline)

# Time zones are built in
$ TZ=Asia/Tokyo awk 'BEGIN { print strftime("%H %Z", 0), format_time(0, "%H", "America/New_York") }'
09 JST 19

# The sandbox knows the separators of Windows
$ for z in '..\\x' 'C:x' '\\x'; do awk -S -v z=$z 'BEGIN { ENVIRON["TZ"] = z; strftime() }' 2>&1 | head -n 1; done
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
$ awk -S 'BEGIN { dcgettext("a", "..\\x") }' 2>&1 | head -n 1
rawk: command line:1: error: the sandbox does not let the program name a folder of translations

# What has no meaning on Windows gets a message
$ awk 'BEGIN { print (getline < "/dev/fd/3"), ERRNO }'
-1 Windows has no file descriptors other than 0, 1 and 2
$ awk 'BEGIN { PROCINFO["more", "pty"] = 1; print ("more" |& getline), ERRNO }'
-1 Windows has no pseudo-terminal for a coprocess; leave PROCINFO[command, "pty"] unset
$ echo abc > f; awk -l filefuncs 'BEGIN { print statvfs(".", a), ERRNO; stat("f", a); print a["type"], a["size"], a["pmode"], ("uid" in a), (systime() - a["mtime"])^2 < 3600 }'
-1 Windows has no statvfs
file 4 -rw-rw-rw- 0 1
$ awk 'BEGIN { shell_quote("a") }' 2>&1 | head -n 1
rawk: command line:1: error: `shell_quote` quotes for sh, and would not protect a command that cmd runs on Windows
$ awk -i shellquote 'BEGIN { shell_quote("a") }' 2>&1 | head -n 1
rawk: command line:1: error: `shell_quote` quotes for sh, and would not protect a command that cmd runs on Windows
$ awk -N 'BEGIN { print 1.5 }' 2>&1
rawk: warning: --use-lc-numeric has no effect, because this build of rawk has no locales for numbers
1.5

# A file that shrinks is noticed in text mode too
$ seq 200000 > f; awk -j1 'NR == 1 { printf "" > "f"; close("f") }' f 2>&1
rawk: warning: "f" was truncated while it was being read

# Connections are binary, and a read of one can time out
#case skips threads jit jit-midway: it reads no file, and one run shows enough
$ p=$((20000 + $$ % 20000)); awk -v s=/inet4/tcp/$p/0/0 'BEGIN { s |& getline; print length |& s; s |& getline }' &
> GAWK_SOCK_RETRIES=100 GAWK_MSEC_SLEEP=200 awk -v s=/inet4/tcp/0/127.0.0.1/$p 'BEGIN { print "ab\r" |& s; s |& getline n; PROCINFO[s, "READ_TIMEOUT"] = 50; print n, (s |& getline), ERRNO }'; wait
3 -1 Connection timed out
