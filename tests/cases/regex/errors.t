# Errors and warnings about a regex have the caret inside it.

# Constants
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
$ awk --regex-syntax=ere '/(a)\1/' 2>&1
rawk: command line:1: error: in this regex, back-references need the `bre` or `gnu-awk` syntax
    /(a)\1/
        ^
[1]
$ awk '/[z-a]/' 2>&1
rawk: command line:1: error: in this regex, this range ends before it starts
    /[z-a]/
      ^
[1]
$ awk '/[[:nope:]]/' 2>&1
rawk: command line:1: error: in this regex, there is no class `nope`; the classes are alnum, alpha, blank, cntrl, digit, graph, lower, print, punct, space, upper, xdigit
    /[[:nope:]]/
      ^
[1]

# Dynamic regexes
$ awk 'BEGIN { r = "a{3,1}"; print "x" ~ r }' 2>&1
rawk: command line:1: error: in this regex, this interval's minimum is more than its maximum
    a{3,1}
     ^
    BEGIN { r = "a{3,1}"; print "x" ~ r }
                                      ^
[2]
$ awk 'BEGIN { r = "a("; print "kept"; print "x" ~ r }' 2>&1
kept
rawk: command line:1: error: in this regex, this `(` is never closed
    a(
     ^
    BEGIN { r = "a("; print "kept"; print "x" ~ r }
                                                ^
[2]

# Warnings
$ awk 'BEGIN { print "d" ~ /\d/, ":" ~ /[:alpha:]/ }' 2>&1
rawk: command line:1: warning: in this regex, `\d` is not an operator, and matches a plain `d`
    BEGIN { print "d" ~ /\d/, ":" ~ /[:alpha:]/ }
                         ^
rawk: command line:1: warning: in this regex, a class needs two pairs of brackets: `[[:alpha:]]`
    BEGIN { print "d" ~ /\d/, ":" ~ /[:alpha:]/ }
                                     ^
1 1
