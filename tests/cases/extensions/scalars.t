# The extensions ordchr, time and intdiv.

# ordchr
$ awk '@load "ordchr"; BEGIN { print chr(ord("m") + 1) }'
n

# time and intdiv
$ awk -ltime 'BEGIN { print (gettimeofday() >= systime() - 1) }'
1
$ awk -l time -l intdiv 'BEGIN { print sleep(0.01), sleep(-1), strptime("2001-02-03 04", "%Y-%m-%d %H"), strptime("x", "%Y"); intdiv(-7.5, 2, r); print r["quotient"], r["remainder"] }'
0 -1 981172800 -1
-3 -1

# strptime reads what strftime writes: it follows LC_TIME
#case needs localedef
#case skips threads jit jit-midway: localedef is slow
$ localedef -i de_DE -f UTF-8 ./de_DE.UTF-8; LOCPATH=$PWD LC_ALL=de_DE.UTF-8 awk -l time 'BEGIN { print strptime(strftime("%d %B %Y", 3456000), "%d %B %Y") }'
3456000

# strptime's %s is an instant, whatever ENVIRON["TZ"] has become
$ awk -l time 'BEGIN { ENVIRON["TZ"] = "Asia/Tokyo"; print strptime("1600000000", "%s") }'
1600000000
$ TZ=Europe/Berlin awk -l time 'BEGIN { print strptime("1603585800", "%s"), strptime("1603589400 +0900", "%s %z"), strptime("%s 2020-01-01", "%%s %F") }'
1603585800 1603589400 1577833200
