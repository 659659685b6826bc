# --lint and LINT.

# The checks of --check come before the run
$ echo 1 | awk --lint '{ total += $1 } END { print totl }' 2>&1
rawk: command line:1: warning: `totl` is read but never set; did you mean `total`?
    { total += $1 } END { print totl }
                                ^
rawk: command line:1: warning: `totl` is read before it has been set (FILENAME=- FNR=1)
(empty)
$ echo 1 | awk --lint '{ if ($1 = 404) print }' 2>&1
rawk: command line:1: warning: this `=` assigns; to compare, write `==`
    { if ($1 = 404) print }
             ^
404

# A sound program runs without warnings
$ awk --lint 'BEGIN { print "runs" }' 2>&1
runs
$ awk --lint 'BEGIN { print "runs" }' 2>&1
runs

# Checks at run time
$ echo a | awk --lint '{ if (NR > 1) x = 1; print x $2 substr($1, 0); delete a[1]; print int($1 "") }' 2>&1
rawk: command line:1: warning: `x` is read before it has been set (FILENAME=- FNR=1)
rawk: command line:1: warning: this field is past the last (FILENAME=- FNR=1)
rawk: command line:1: warning: `substr` starts at 0, but the first character is 1 (FILENAME=- FNR=1)
a
rawk: command line:1: warning: there is no element "1" to delete (FILENAME=- FNR=1)
rawk: command line:1: warning: `int` takes a number, and is given "a" (FILENAME=- FNR=1)
0
$ seq 3 | awk --lint 'function f(x) { return x } { f() }' 2>&1
rawk: command line:1: warning: `x` is read before it has been set (FILENAME=- FNR=1)
$ echo a | awk --lint=invalid '{ print $2 x substr($1, 1.5) }' 2>&1
rawk: command line:1: warning: `substr` is given a fraction (FILENAME=- FNR=1)
a
$ awk 'BEGIN { print x + 0; LINT = 1; print y + 0; LINT = 0; print z + 0 }' 2>&1
0
rawk: command line:1: warning: `y` is read before it has been set
0
0

# Fatal warnings
$ awk --lint=fatal 'BEGIN { print totl }' 2>&1
rawk: command line:1: warning: `totl` is read but never set
    BEGIN { print totl }
                  ^
[2]
$ echo a | awk --lint=fatal '{ print "before"; print $2 }' 2>&1
before
rawk: command line:1: error: this field is past the last (FILENAME=- FNR=1)
    { print "before"; print $2 }
                            ^
[2]
$ awk -v LINT=fatal 'BEGIN { print x }' 2>&1
rawk: command line:1: error: `x` is read before it has been set
    BEGIN { print x }
                  ^
[2]
$ echo 'BEGIN { print 1 }' > p.awk; awk --lint -i p.awk -f p.awk 2>&1
rawk: error: "p.awk" is both included and given as a program file
[2]
