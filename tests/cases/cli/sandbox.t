# --sandbox.

# No commands, and no files but the operands
$ awk --sandbox 'BEGIN { system("echo no") }' 2>&1
rawk: command line:1: error: the sandbox does not allow `system`
    BEGIN { system("echo no") }
            ^
[2]
$ echo 1 > secret; awk -S 'BEGIN { print 1 > "f" }' 2>&1; echo $?; awk -S 'BEGIN { getline < "secret" }' 2>&1; echo $?; awk -S 'BEGIN { "date" | getline }' 2>&1; echo $?; awk -S 'BEGIN { ARGV[ARGC++] = "secret" } 1' 2>&1; echo $?; ls
rawk: command line:1: error: the sandbox does not allow redirection
    BEGIN { print 1 > "f" }
            ^
2
rawk: command line:1: error: the sandbox does not allow redirection
    BEGIN { getline < "secret" }
            ^
2
rawk: command line:1: error: the sandbox does not allow redirection
    BEGIN { "date" | getline }
                   ^
2
rawk: error: the sandbox does not let the program add "secret" to ARGV
2
secret
$ for name in filefuncs readdir readfile rwarray inplace; do awk -S -l $name 'BEGIN { }' 2>&1; done; awk -S -l ordchr 'BEGIN { print ord("é"), chr(233) }'
rawk: error: the sandbox does not allow the extension "filefuncs", which uses files
rawk: error: the sandbox does not allow the extension "readdir", which uses files
rawk: error: the sandbox does not allow the extension "readfile", which uses files
rawk: error: the sandbox does not allow the extension "rwarray", which uses files
rawk: error: the sandbox does not allow the extension "inplace", which uses files
233 é

# A library comes from the command line
$ echo 'BEGIN { print "lib" }' > lib.awk; awk -S -i lib.awk '@include "lib"'; awk -S '@include "lib"' 2>&1 | head -1
lib
rawk: command line:1: error: the sandbox opens no file that the program names; load it with -i lib

# TZ may name a zone, but no file
$ awk -S 'BEGIN { ENVIRON["TZ"] = "JST-9"; print strftime("%H", 0); ENVIRON["TZ"] = "../secret"; strftime() }' 2>&1
09
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
    BEGIN { ENVIRON["TZ"] = "JST-9"; print strftime("%H", 0); ENVIRON["TZ"] = "../secret"; strftime() }
                                                                                           ^
[2]
#case needs strace
$ seq 3 > secret; strace -e trace=openat -o trace awk --sandbox 'BEGIN { ENVIRON["TZ"] = ENVIRON["PWD"] "/secret"; strftime() }' 2>&1; grep -c '/secret"' trace; true
rawk: command line:1: error: the sandbox does not let TZ name a file; name a zone, like "Asia/Tokyo"
    BEGIN { ENVIRON["TZ"] = ENVIRON["PWD"] "/secret"; strftime() }
                                                      ^
0
