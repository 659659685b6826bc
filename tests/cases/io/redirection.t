# Output to files, and special file names.

# >, >>, close and fflush
$ awk 'BEGIN { print 1 > "f"; print 2 > "f"; close("f"); print 3 >> "f"; close("f"); while ((getline l < "f") > 0) s = s l; print s; print "e" > "/dev/stderr"; print "o" > "/dev/stdout" }' 2>&1
e
123
o
$ awk 'BEGIN { print 1 > "f"; print 2 >> "f"; print fflush("f"), fflush("g"), fflush(); getline a < "f"; getline b < "f"; print a b }' 2>&1
rawk: command line:1: warning: fflush: "g" is not open for writing
0 -1 0
12

# /dev/fd
$ awk 'BEGIN { print "x" > "/dev/fd/3"; getline l < "/dev/fd/4"; print l > "/dev/stdout" }' 3>f 4<&0; cat f
(empty)
x
