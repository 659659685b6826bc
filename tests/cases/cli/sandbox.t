# --sandbox.

# No commands, and no files but the operands
$ awk --sandbox 'BEGIN { system("echo no") }'
[2]
$ awk -S 'BEGIN { print 1 > "f" }' || awk -S 'BEGIN { getline < "/etc/passwd" }' || awk -S 'BEGIN { "date" | getline }' || awk -S 'BEGIN { ARGV[ARGC++] = "/etc/passwd" } 1' || { ls; echo refused; }
refused
$ for name in filefuncs readdir readfile rwarray inplace; do awk -S -l $name 'BEGIN { }' 2>&1; done | sed -n '1p;$='; awk -S -l ordchr 'BEGIN { print ord("é"), chr(233) }'
rawk: error: the sandbox does not allow the extension "filefuncs", which uses files
5
233 é

# A library comes from the command line
$ echo 'BEGIN { print "lib" }' > lib.awk; awk -S -i lib.awk '@include "lib"'; awk -S '@include "lib"' 2>&1 | head -1
lib
rawk: command line:1: error: the sandbox opens no file that the program names; load it with -i lib

# TZ may name a zone, but no file
$ awk -S 'BEGIN { ENVIRON["TZ"] = "JST-9"; print strftime("%H", 0); ENVIRON["TZ"] = "../../../etc/passwd"; strftime() }' 2>&1
09
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
    BEGIN { ENVIRON["TZ"] = "JST-9"; print strftime("%H", 0); ENVIRON["TZ"] = "../../../etc/passwd"; strftime() }
                                                                                                     ^
[2]
#case needs strace
$ seq 3 > secret; strace -e trace=openat -o trace awk --sandbox 'BEGIN { ENVIRON["TZ"] = ENVIRON["PWD"] "/secret"; strftime() }' 2>/dev/null; grep -c '/secret"' trace; true
0
