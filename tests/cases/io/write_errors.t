# A failed open, write or close is never silent.

# Standard output and standard error
$ awk 'BEGIN { print 1 }' 2>&1 > /dev/full
rawk: error: cannot write to standard output: No space left on device
[2]
$ awk 'BEGIN { print 1 }' 2>&1 >&-
rawk: error: cannot write to standard output: Bad file descriptor
[2]
$ awk 'BEGIN { print "x" }' 2>&1 > /dev/full
rawk: error: cannot write to standard output: No space left on device
[2]
$ awk 'BEGIN { print "x" > "/dev/stderr" }' 2>&-
[2]
#case needs strace
$ touch out; strace -o /dev/null -P "$PWD/out" -e trace=close -e inject=close:error=EDQUOT awk 'BEGIN { print "x" }' 2>&1 > out
rawk: error: cannot write to standard output: Disk quota exceeded
[2]

# Files
$ awk 'BEGIN { print 1 > "/dev/full"; close("/dev/full") }' 2>&1
rawk: command line:1: error: cannot write to "/dev/full": No space left on device
    BEGIN { print 1 > "/dev/full"; close("/dev/full") }
                                   ^
[2]
$ awk 'BEGIN { print "x" > "/no/such"; print "not reached" }' 2>&1
rawk: command line:1: error: cannot write to "/no/such": No such file or directory
    BEGIN { print "x" > "/no/such"; print "not reached" }
            ^
[2]
$ awk 'BEGIN { print "x" > "/dev/full"; print "kept" }' 2>&1
kept
rawk: error: cannot write to "/dev/full": No space left on device
[2]
#case needs strace
$ touch out; strace -o /dev/null -P "$PWD/out" -e trace=close -e inject=close:error=EDQUOT awk 'BEGIN { print "x" > "out"; print close("out"), ERRNO }'
-1 Disk quota exceeded

# NONFATAL sets ERRNO. A failure that the program can no longer see reaches the exit status
$ awk 'BEGIN { PROCINFO["NONFATAL"]; print "x" > "/no/such"; print ERRNO }'
No such file or directory
$ awk 'BEGIN { PROCINFO["NONFATAL"] = 1; print "x" > "/dev/full" }' 2>&1
rawk: error: cannot write to "/dev/full": No space left on device
[2]

# A reader that goes away
$ { awk 'BEGIN { while (1) print "y" }'; echo $? > status; } 2>&1 | head -1; cat status
y
141
$ yes | awk '{ print }' | head -1
y
#case skips windows: its commands are for sh
$ { awk 'BEGIN { for (i = 0; i < 300000; i++) print i | "head -1"; print "not reached" }' 2> err; echo $? >> err; } | cat; cat err
0
rawk: command line:1: error: cannot write to "head -1": Broken pipe
    BEGIN { for (i = 0; i < 300000; i++) print i | "head -1"; print "not reached" }
                                         ^
2
$ mkfifo p; (exec 3<p) & awk 'BEGIN { printf "" > "p"; system("sleep .3"); print "lost" > "p" }' 2>&1
rawk: error: cannot write to "p": Broken pipe
[2]
