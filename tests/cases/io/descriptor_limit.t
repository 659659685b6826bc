# The limit on open descriptors changes no result.

# More output files than descriptors
$ ulimit -n 20; awk 'BEGIN { for (r = 1; r <= 3; r++) for (i = 1; i <= 60; i++) { print r > ("f" i); fflush("f" i) } }'; cat f1 f60; cat f* | wc -l
1
2
3
1
2
3
180
$ ulimit -n 20; awk 'BEGIN { print "a" > "log"; for (i = 0; i < 40; i++) print i > ("f" i); system("mv log log.1"); print "b" > "log" }'; cat log.1 log
a
b
$ ulimit -n 20; awk 'BEGIN { for (i = 0; i < 40; i++) { print i > "often"; print i > ("f" i) } system("mv often moved"); print "last" > "often" }'; tail -1 moved
last
$ ulimit -S -n 20; awk 'BEGIN { print "a" > "log"; for (i = 0; i < 40; i++) print i > ("f" i); system("mv log log.1"); print "b" > "log" }'; cat log.1
a
b

# More input files than descriptors
#case skips threads jit-midway: it is slow, and has no main input
$ for i in $(seq 40); do seq 9000 > f$i; done; ulimit -n 20; awk 'BEGIN { for (n = 1; n <= 9000; n++) for (i = 1; i <= 40; i++) s += ((getline x < ("f" i)) > 0) * x; print s }'
1620180000

# Other uses of files at the limit
$ ulimit -n 20; TZ=Asia/Tokyo awk 'BEGIN { for (i = 0; i < 40; i++) print i > ("f" i); print strftime("%H", 0) }'
09
$ mkdir d; ulimit -n 16; awk -l filefuncs 'BEGIN { for (i = 0; i < 40; i++) { print 1 > i; fflush(i) }; chdir("d"); for (i = 0; i < 40; i++) print 2 > i; print 3 > "new" }'; cat 0; ls d
1
2
new
