# What rawk says when something is wrong.

# Syntax errors show the line, a caret, and what was expected
$ printf 'BEGIN {\n\tx = 1 +* 2\n}\n' > p.awk; awk -f p.awk 2>&1
rawk: p.awk:2: error: unexpected `*`; expected an expression
    	x = 1 +* 2
    	       ^
[1]
$ awk 'BEGIN { print (1' 2>&1
rawk: command line:1: error: unexpected end of the line; expected `,` or `)`
    BEGIN { print (1
                    ^
[1]
$ awk 'BEGIN { x = 1' 2>&1
rawk: command line:1: error: unexpected end of the program; expected a statement or `}`
    BEGIN { x = 1
                 ^
[1]
$ awk '{ a[1 }' 2>&1
rawk: command line:1: error: unexpected `}`; expected `,` or `]`
    { a[1 }
          ^
[1]
$ awk 'BEGIN { else }' 2>&1
rawk: command line:1: error: unexpected `else`; expected a statement or `}`
    BEGIN { else }
            ^
[1]
$ awk 'function (a) {}' 2>&1
rawk: command line:1: error: unexpected `(`; expected a name
    function (a) {}
             ^
[1]
$ awk 'BEGIN { print "é", "open }' 2>&1
rawk: command line:1: error: this string has no closing `"` on its line
    BEGIN { print "é", "open }
                       ^
[1]
$ awk "BEGIN { print 'a' }" 2>&1
rawk: command line:1: error: unexpected `'`; strings take double quotes
    BEGIN { print 'a' }
                  ^
[1]
$ awk 'BEGIN { for (1) ; }' 2>&1
rawk: command line:1: error: expected `for (name in array)` or `for (start; condition; step)`
    BEGIN { for (1) ; }
                 ^
[1]
$ awk 'BEGIN { 1 = 2 }' 2>&1
rawk: command line:1: error: unexpected `=`; expected an operator or the end of the statement
    BEGIN { 1 = 2 }
              ^
[1]
$ awk 'BEGIN { substr("a") }' 2>&1
rawk: command line:1: error: `substr` takes 2 to 3 arguments, not 1
    BEGIN { substr("a") }
            ^
[1]
$ awk 'function f(a) { return } BEGIN { f (1) }' 2>&1
rawk: command line:1: error: `f` is a function; to call it, put no space before the `(`
    function f(a) { return } BEGIN { f (1) }
                                     ^
[1]
$ awk 'function f(a, a) {}' 2>&1
rawk: command line:1: error: function `f` has a parameter `a` that is listed twice
    function f(a, a) {}
             ^
[1]
$ awk 'BEGIN { next }' 2>&1
rawk: command line:1: error: `next` cannot be used in BEGIN
    BEGIN { next }
            ^
[1]
$ awk '{ break }' 2>&1
rawk: command line:1: error: `break` is not within a loop or switch
    { break }
      ^
[1]
$ awk '{ print @"name" }' 2>&1
rawk: command line:1: error: columns have names only with -H (--header)
    { print @"name" }
            ^
[1]

# A bad regex has the caret inside it
$ echo never | awk '{ print } /ab(c|d/' 2>&1
rawk: command line:1: error: in this regex, this `(` is never closed
    { print } /ab(c|d/
                 ^
[1]
$ awk '/x[z-a]/' 2>&1
rawk: command line:1: error: in this regex, this range ends before it starts
    /x[z-a]/
       ^
[1]
$ awk '/[a/' 2>&1
rawk: command line:1: error: in this regex, this `[` is never closed
    /[a/
     ^
[1]
$ awk 'BEGIN { r = "a{3,1}"; print "x" ~ r }' 2>&1
rawk: command line:1: error: in this regex, this interval's minimum is more than its maximum
    a{3,1}
     ^
    BEGIN { r = "a{3,1}"; print "x" ~ r }
                                      ^
[2]
$ awk --regex-syntax=ere '/(a)\1/' 2>&1
rawk: command line:1: error: in this regex, back-references need the `bre` or `gnu-awk` syntax
    /(a)\1/
        ^
[1]
$ awk 'BEGIN { print "d" ~ /\d/, ":" ~ /[:alpha:]/ }' 2>&1
rawk: command line:1: warning: in this regex, `\d` is not an operator, and matches a plain `d`
    BEGIN { print "d" ~ /\d/, ":" ~ /[:alpha:]/ }
                         ^
rawk: command line:1: warning: in this regex, a class needs two pairs of brackets: `[[:alpha:]]`
    BEGIN { print "d" ~ /\d/, ":" ~ /[:alpha:]/ }
                                     ^
1 1

# Run-time errors name the line and the record, and keep earlier output
$ printf '1\n0\n' > f; printf '{\n  print 1 / $1\n}\n' > p.awk; awk -f p.awk f 2>&1
1
rawk: p.awk:2: error: division by zero (FILENAME=f FNR=2)
      print 1 / $1
              ^
[2]
$ awk 'function f(list) { return list + 1 } BEGIN { a[1]; f(a) }' 2>&1
rawk: command line:1: error: `list` is an array, but is used here as a scalar
    function f(list) { return list + 1 } BEGIN { a[1]; f(a) }
                                   ^
  in f, called at command line:1
[2]
$ awk 'BEGIN { x = 1; x[1] = 2 }' 2>&1
rawk: command line:1: error: `x` is a scalar, but is used here as an array
    BEGIN { x = 1; x[1] = 2 }
                        ^
[2]
$ awk 'BEGIN { printf "%s %s\n", 1 }' 2>&1
rawk: command line:1: error: not enough arguments for the format "%s %s\n"
    BEGIN { printf "%s %s\n", 1 }
            ^
[2]
$ awk 'BEGIN { print $-1 }' 2>&1
rawk: command line:1: error: there is no field -1
    BEGIN { print $-1 }
                  ^
[2]
$ awk 'BEGIN { print "first"; nope() }' 2>&1
first
rawk: command line:1: error: function `nope` is not defined
    BEGIN { print "first"; nope() }
                           ^
[2]
$ awk 'function f() { next } BEGIN { f() }' 2>&1
rawk: command line:1: error: `next` cannot be used in a function called from BEGIN
    function f() { next } BEGIN { f() }
                   ^
  in f, called at command line:1
[2]
$ awk 'BEGIN { FIELDWIDTHS = "2 x" }' 2>&1
rawk: command line:1: error: FIELDWIDTHS has `x` where a width like `5` or `2:5`, or a final `*`, belongs
    BEGIN { FIELDWIDTHS = "2 x" }
                        ^
[2]
$ awk 'BEGIN { a[1]; PROCINFO["sorted_in"] = "@up"; for (k in a) ; }' 2>&1
rawk: command line:1: error: "@up" is neither an order like "@ind_str_asc" nor a function to sort by
    BEGIN { a[1]; PROCINFO["sorted_in"] = "@up"; for (k in a) ; }
                                                      ^
[2]
$ awk 1 missing 2>&1
rawk: error: cannot open "missing": No such file or directory
[2]

# Failed writes
$ awk 'BEGIN { print 1 }' 2>&1 > /dev/full
rawk: error: cannot write to standard output: No space left on device
[2]
$ awk 'BEGIN { print 1 }' 2>&1 >&-
rawk: error: cannot write to standard output: Bad file descriptor
[2]
$ awk 'BEGIN { print 1 > "/dev/full"; close("/dev/full") }' 2>&1
rawk: command line:1: error: cannot write to "/dev/full": No space left on device
    BEGIN { print 1 > "/dev/full"; close("/dev/full") }
                                   ^
[2]
$ { awk 'BEGIN { while (1) print "y" }'; echo $? > status; } 2>&1 | head -1; cat status
y
141
$ seq 5000 > f; (trap '' XFSZ; ulimit -f 1; awk -i inplace '{ print $0, $0 }' f 2>&1); wc -l < f; ls -A
rawk: error: cannot write to "f": File too large
5000
f
$ seq 3 > f; awk -i inplace '{ print "new"; system("kill -9 $PPID") }' f; cat f
1
2
3

# Input that changes or trickles
$ seq 200000 > f; awk -j1 'NR == 1 { system(": > f") }' f 2>&1
rawk: warning: "f" was truncated while it was being read
$ (echo a; while [ ! -s out ]; do sleep 0.01; done; echo b) | awk '{ print }' > out; cat out
a
b
$ (printf 'a\r'; sleep 0.05; printf '\nb\303'; sleep 0.05; printf '\251c') | awk -v 'RS=\r?\n|é' '{ print }'
a
b
c

# Wrong options, and features that rawk lacks
$ awk --nope 1 2>&1
rawk: there is no option --nope
rawk --help lists the options
[1]
$ awk --d 1 2>&1
rawk: --d could mean --dump-variables or --debug
rawk --help lists the options
[1]
$ awk -j0 1 2>&1
rawk: --jobs must be a positive number, not "0"
rawk --help lists the options
[1]
$ awk --regex-syntax=perl 1 2>&1
rawk: --regex-syntax must be gawk, posix, traditional, ere, bre or gnu-awk, not "perl"
rawk --help lists the options
[1]
$ awk --csv-separator ';' 1 2>&1
rawk: --csv-separator needs --csv or --csv-output
rawk --help lists the options
[1]
$ for o in -lx -D --persist; do awk $o 1; done 2>&1
rawk: error: rawk cannot load the extension "x", or any other that is written in C; it has filefuncs, fnmatch, inplace, intdiv, json, ordchr, readdir, readfile, rwarray, time
rawk: error: rawk does not support the debugger (--debug)
rawk: error: rawk does not support persistent memory (--persist)
[2]
$ awk '@load "x"' 2>&1 | head -1; awk 'BEGIN { getline < "/inet/tcp/0/localhost/1" }' 2>&1
rawk: command line:1: error: rawk cannot load the extension "x", or any other that is written in C; it has filefuncs, fnmatch, inplace, intdiv, json, ordchr, readdir, readfile, rwarray, time
rawk: command line:1: error: rawk does not support network connections (`/inet`)
    BEGIN { getline < "/inet/tcp/0/localhost/1" }
            ^
[2]
$ awk --lint 'BEGIN { print "runs" }' 2>&1
runs
$ awk -W version | cut -d' ' -f1; awk -W interactive 'BEGIN { print 1; print 2 > "/dev/stderr" }' 2>&1
rawk
1
2
